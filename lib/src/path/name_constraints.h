#pragma once

// Name constraints (RFC 5280 4.2.1.10). Checking a name against each CA's subtrees in turn gives
// the same answer as the intersections and unions of 6.1.4 (g), and says which CA objects.

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <dervish/x509/certificate.h>

namespace dervish::path {

// A name, or the base of a subtree, in the form in which it is compared.
struct ComparedName {
  enum class State : std::uint8_t { kComparable, kMalformed, kUndefined };

  State state = State::kComparable;
  std::string value;       // A domain in lower case, an address, or a DN's comparison form.
  std::string local_part;  // Of a mailbox.
  bool is_mailbox = false;
  der::Element element;
  bool in_subject = false;      // Otherwise the element is a GeneralName.
  bool international = false;   // An SmtpUTF8Mailbox, which stands among the rfc822Names.
  x509::NameOutline outline{};  // Of a DN, by RFC 4518 in every profile.
};

using NamesByForm = std::array<std::vector<ComparedName>, x509::kNameFormCount>;

// The names of a certificate that constraints apply to.
struct Names {
  Names(const x509::Certificate& certificate, const std::string& subject_form, ProfileSet profiles);

  NamesByForm by_form;
};

class Subtrees {
 public:
  struct Breach {
    Fault fault;           // Its detail is the name.
    std::string subtrees;  // " to be outside ...", to follow the name of the CA.
  };

  Subtrees(const x509::Certificate& ca, x509::NameMatching matching);
  // From the DER of GeneralNames.
  Subtrees(std::span<const Buffer> permitted, std::span<const Buffer> excluded,
           x509::NameMatching matching);

  [[nodiscard]] std::size_t comparisons(const Names& names) const;
  // The faults of `names`, at most a few.
  [[nodiscard]] std::vector<Breach> check(const Names& names) const;

 private:
  struct Verdict {
    Rule rule;
    const ComparedName* base = nullptr;  // The one subtree that is to blame, if there is one.
  };
  [[nodiscard]] std::optional<Verdict> check(x509::NameForm form, const ComparedName& name) const;
  [[nodiscard]] std::string blame(x509::NameForm form, const Verdict& verdict) const;

  NamesByForm permitted_;
  NamesByForm excluded_;
  bool critical_ = true;
  bool from_ca_ = false;
  // A CA under RFC 3280 compares by its rules. A caller does not choose a type of string.
  bool by_outline_ = true;
};

}  // namespace dervish::path
