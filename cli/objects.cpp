#include "cli/objects.h"

#include <cstdio>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <dervish/crypto/verifier.h>

#include "input/paths.h"
#include "input/text.h"
#include "printing/words.h"

namespace dervish::cli {

using input::escape_controls;
using input::InputFile;
using input::InputObject;
using input::ObjectKind;
using support::Colour;

Argument profile_argument(std::vector<std::string>* names) {
  std::vector<std::string> choices;
  choices.reserve(kProfiles.size());
  for (const Profile profile : kProfiles) choices.emplace_back(to_string(profile));
  return {"--profile",
          names,
          "The rules to apply; may be repeated (default rfc5280-updated)",
          {"P", std::move(choices)}};
}

ProfileSet to_profiles(const std::vector<std::string>& names) {
  ProfileSet profiles;
  bool has_base = false;
  for (const std::string& name : names) {
    const Profile profile = parse_profile(name).value();
    profiles.add(profile);
    has_base = has_base || !is_overlay(profile);
  }
  if (!has_base) profiles.add(Profile::kRfc5280Updated);
  return profiles;
}

Argument format_argument(std::string* format, std::vector<std::string> choices) {
  return {"--format", format, "How to print the result", {"F", std::move(choices)}};
}

bool read_inputs(const std::vector<std::string>& paths,
                 const std::function<void(const InputFile&)>& visit) {
  bool readable = true;
  input::read_paths(paths, [&](const InputFile& file) {
    const std::string name = file.name == "-" ? "standard input" : escape_controls(file.name);
    for (const std::string& note : file.notes) complain(name + ": " + note);
    for (const std::string& error : file.errors) complain(name + ": " + error);
    readable = readable && file.errors.empty();
    visit(file);
  });
  return readable;
}

x509::ObjectType type_of(const InputObject& object) {
  if (object.kind == ObjectKind::kOcspResponse) return x509::ObjectType::kOcspResponse;
  return object.kind == ObjectKind::kCrl ? x509::ObjectType::kCrl : x509::ObjectType::kCertificate;
}

std::string_view noun_of(const InputObject& object) {
  return printing::noun_of(object.kind == ObjectKind::kUnknown ? x509::ObjectType::kAnyDer
                                                               : type_of(object));
}

std::string heading(const InputFile& file, std::size_t index) {
  const InputObject& object = file.objects[index];
  const std::string name = printing::name_in(object.der, type_of(object));
  const std::string_view link = type_of(object) == x509::ObjectType::kCertificate ? " " : " from ";
  return escape_controls(fmt::format("{}: {}{}{}", file.name_of(index), noun_of(object),
                                     name.empty() ? "" : link, name));
}

void print_finding(const Finding& finding, std::string_view indent, const support::Palette& palette,
                   bool counts) {
  const bool advice = finding.kind == Kind::kAdvice;
  const Colour colour = counts && !advice ? Colour::kRed : Colour::kYellow;
  const std::string source = fmt::format("{} at offset {} [{}, {}]", finding.field, finding.offset,
                                         to_string(finding.rule), finding.clause.text());
  fmt::print(
      "{}{} {}{}\n{}          {}\n", indent,
      palette.paint(colour, fmt::format("{:<9}", std::string(to_string(finding.kind)) + ":")),
      finding.message, counts || advice ? "" : " (tolerated)", indent,
      palette.paint(Colour::kFaint, source));
}

nlohmann::ordered_json identify(const InputFile& file, std::size_t index) {
  const InputObject& object = file.objects[index];
  constexpr std::array kTypes{"certificate", "crl", "ocsp-response", "certificate"};
  return {{"source", file.name},
          {"index", index + 1},
          {"type", kTypes.at(static_cast<std::size_t>(object.kind))},
          {"name", printing::name_in(object.der, type_of(object))},
          {"sha256", to_hex(crypto::sha256(object.der))}};
}

void print_json(const nlohmann::ordered_json& document) {
  // All in ASCII, so that no character from a certificate reaches a terminal raw.
  fmt::print("{}\n", document.dump(2, ' ', true, nlohmann::json::error_handler_t::replace));
}

}  // namespace dervish::cli
