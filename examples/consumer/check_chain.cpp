// check_chain LEAF.der ANCHOR.der [INTERMEDIATE.der]...
#include <fstream>
#include <iostream>
#include <iterator>

#include <dervish/path/validate.h>

int main(int argc, char** argv) {
  std::vector<dervish::Buffer> files;
  for (int i = 1; i < argc; ++i) {
    std::ifstream in(argv[i], std::ios::binary);
    if (!in) break;
    files.emplace_back(std::istreambuf_iterator<char>(in), std::istreambuf_iterator<char>());
  }
  if (argc < 3 || std::ssize(files) != argc - 1) {
    std::cerr << "give readable DER files: LEAF ANCHOR [INTERMEDIATE]...\n";
    return 2;
  }

  const dervish::path::Inputs inputs{
      .target = files[0], .anchors = {files[1]}, .intermediates = {files.begin() + 2, files.end()}};
  const dervish::path::Options options{.profiles = dervish::Profile::kRfc5280};
  const dervish::path::Outcome outcome = dervish::path::validate(inputs, options);

  std::cout << (outcome.accepted ? "accepted" : "rejected") << '\n';
  for (const auto& finding : outcome.findings) std::cout << finding.text() << '\n';
  return outcome.accepted ? 0 : 1;
}
