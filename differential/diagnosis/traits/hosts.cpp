#include "differential/diagnosis/traits/hosts.h"

#include <algorithm>
#include <string>

#include <dervish/x509/name_syntax.h>

namespace dervish::differential {

bool has_capitals(std::string_view text) {
  return std::ranges::any_of(text, [](char c) { return c >= 'A' && c <= 'Z'; });
}

std::optional<Likeness> likeness(std::string_view host, std::string_view other) {
  const std::string a = x509::lower_case(host);
  const std::string b = x509::lower_case(other);
  if (a.empty() || b.empty()) return std::nullopt;
  if (a.find('*') != std::string::npos || b.find('*') != std::string::npos) {
    return Likeness{"wildcard", "has a wildcard and is compared with"};
  }
  if (a == b) return Likeness{"same", "is the same as"};
  if (a.ends_with('.') != b.ends_with('.'))
    return Likeness{"final-period", "differs by a final period from"};
  if (x509::is_below(a, b)) {
    if (a.find('.') + 1 + b.size() == a.size()) return Likeness{"below", "is one label below"};
    return Likeness{"far-below", "is several labels below"};
  }
  if (x509::is_below(b, a)) return Likeness{"above", "is a parent domain of"};
  if (a.ends_with(b) || b.ends_with(a))
    return Likeness{"suffix", "shares an ending, but not whole labels, with"};
  if (a.starts_with(b) || b.starts_with(a))
    return Likeness{"prefix", "shares only its beginning with"};
  if (a.find(b) != std::string::npos) return Likeness{"inside", "has in its middle"};
  return std::nullopt;
}

}  // namespace dervish::differential
