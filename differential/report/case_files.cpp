#include "differential/report/case_files.h"

#include <set>

#include <dervish/x509/name_syntax.h>
#include <fmt/format.h>

#include "conformance/suites/object_cases.h"
#include "differential/own/own_verdict.h"
#include "differential/peers/protocol.h"
#include "differential/protocol/reading_text.h"
#include "support/json.h"

namespace dervish::differential {
namespace {

// One that is safe on any file system, and that no other case has, even in other capitals.
std::string folder_for(std::string id, std::set<std::string>& taken) {
  constexpr std::size_t kLongest = 200;
  for (std::size_t at = 0; (at = id.find("::")) != std::string::npos;) id.replace(at, 2, "_");
  const auto is_unsafe = [](unsigned char c) {
    return c > 'z' || (std::isalnum(c) == 0 && c != '.' && c != '-');
  };
  std::ranges::replace_if(id, is_unsafe, '_');
  if (id.empty() || id[0] == '.' || id[0] == '-') id.insert(0, "case");
  id.resize(std::min(id.size(), kLongest));
  std::string name = id;
  for (std::size_t number = taken.size(); !taken.insert(x509::lower_case(name)).second; ++number)
    name = fmt::format("{}-{}", id, number);
  return name;
}

// The keys of a worker's request, but for the objects. A list has a line for each item.
std::string inputs_file(const conformance::Case& test_case) {
  conformance::Case bare{.options = test_case.options};
  bare.ocsp_responses.resize(test_case.ocsp_responses.size());
  support::Json request = support::Json::parse(write_request(0, bare, false));
  for (const char* key : {"id", "readings", "target", "ocsp_responses"}) request.erase(key);
  if (!test_case.options.time) request.erase("time");
  std::string text;
  for (const auto& [key, value] : request.items()) {
    for (const support::Json& item : value) {
      const std::string words =
          item.is_object() ? support::text_at(item, "kind") + ':' + support::text_at(item, "value")
          : item.is_string() ? item.get<std::string>()
                             : item.dump();
      std::string line;
      add_labelled(line, key, as_bytes(words));
      text += line + '\n';
    }
  }
  return text;
}

std::string expected_file(const conformance::Case& test_case) {
  const conformance::Expectation& expected = test_case.expected;
  const bool is_opinion = expected.verdict == conformance::Expected::kUnknown;
  const bool is_valid = is_opinion ? own_outcome(test_case).accepted
                                   : expected.verdict == conformance::Expected::kAccept;
  std::string text = is_valid ? "accept\n" : "reject\n";
  if (expected.rule && !is_valid)
    text += fmt::format("rule={}\nreason={}\n", to_string(*expected.rule),
                        to_string(info(*expected.rule).reason));
  return is_opinion ? text + "opinion=true\n" : text;
}

}  // namespace

std::vector<ReproducerFile> seed_files(std::span<const conformance::Case> cases) {
  std::vector<ReproducerFile> files;
  conformance::DistinctObjects objects;
  std::set<Buffer> responses;
  for (conformance::Case test_case : cases) {
    responses.insert(test_case.ocsp_responses.begin(), test_case.ocsp_responses.end());
    test_case.parses_only = false;
    for (const conformance::Case& each : objects.take(test_case)) {
      files.push_back({each.id.substr(each.id.rfind(':') + 1) + ".der",
                       std::string(as_text(each.object(conformance::object_of(each))))});
    }
  }
  for (const Buffer& each : responses)
    files.push_back({"ocsp-" + conformance::short_hash(each) + ".der", std::string(as_text(each))});
  return files;
}

std::vector<ReproducerFile> case_folders(std::span<const conformance::Case> cases) {
  std::vector<ReproducerFile> files;
  std::set<std::string> taken;
  for (const conformance::Case& each : cases) {
    // Such a case has an input that no other library has.
    if (each.options.limits != path::Limits()) continue;
    const std::string folder = folder_for(each.id, taken);
    std::ranges::move(pem_files(each, folder), std::back_inserter(files));
    files.push_back({folder + "/expected.txt", expected_file(each)});
    files.push_back(
        {folder + "/inputs.txt", each.parses_only ? "parses_only=true\n" : inputs_file(each)});
  }
  return files;
}

}  // namespace dervish::differential
