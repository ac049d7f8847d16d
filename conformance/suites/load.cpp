#include "conformance/suites/load.h"

#include <lzma.h>

#include <array>

#include <fmt/format.h>

#include "conformance/builtin/suite.h"
#include "conformance/suites/limbo.h"
#include "conformance/suites/pkits.h"
#include "support/files.h"
#include "support/owned.h"

namespace dervish::conformance {
namespace {

constexpr std::size_t kLargestSuite = std::size_t{1} << 30;

support::Fallible<std::string> decompress(std::string contents) {
  if (!contents.starts_with("\3757zXZ")) return contents;
  lzma_stream stream{};
  const support::Owned<lzma_stream, lzma_end> guard(&stream);
  lzma_ret status = lzma_stream_decoder(&stream, kLargestSuite, LZMA_CONCATENATED);
  stream.next_in = as_bytes(contents).data();
  stream.avail_in = contents.size();
  std::string text;
  std::array<std::uint8_t, 1 << 16> block;
  while (status == LZMA_OK) {
    stream.next_out = block.data();
    stream.avail_out = block.size();
    status = lzma_code(&stream, LZMA_FINISH);
    text += as_text(Bytes(block).take(block.size() - stream.avail_out));
    if (text.size() > kLargestSuite) return support::failure("unpacks to more than 1 GiB");
  }
  if (status != LZMA_STREAM_END) return support::failure("the xz stream is damaged or cut off");
  return text;
}

std::string name_of(std::string_view file) {
  if (file == "-") return "stdin";
  file.remove_prefix(file.rfind('/') + 1);
  for (const std::string_view suffix : {".xz", ".json"}) {
    if (file.size() > suffix.size() && file.ends_with(suffix)) file.remove_suffix(suffix.size());
  }
  return std::string(file);
}

}  // namespace

support::Fallible<Suite> load_suite(const std::string& name_or_file,
                                    const std::string& pkits_directory,
                                    std::vector<std::string>* warnings) {
  if (name_or_file == "builtin") return builtin_suite();
  if (name_or_file == "pkits") return load_pkits(pkits_directory);

  auto contents = support::read_file(name_or_file, kLargestSuite >> 20);
  if (!contents) {
    return support::failure(contents.error() + " (a suite is builtin, pkits or a file)");
  }
  std::vector<std::string> remarks;
  auto cases = decompress(std::move(*contents)).and_then([&remarks](std::string text) {
    return read_limbo(std::move(text), {.warnings = &remarks});
  });
  if (!cases) return support::failure(fmt::format("{}: {}", name_or_file, cases.error()));
  for (const std::string& remark : remarks) {
    if (warnings != nullptr) warnings->push_back(fmt::format("{}: {}", name_or_file, remark));
  }
  return Suite{name_of(name_or_file), std::move(*cases)};
}

}  // namespace dervish::conformance
