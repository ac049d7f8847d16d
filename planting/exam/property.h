#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "planting/exam/fields.h"

namespace dervish::planting::exam {

// Where a bug strikes.
struct Property {
  std::string text;  // "the target has a serialNumber of more than 16 octets"
  Reason check{};    // The one that it is nearest to, or kNone.
  std::function<bool(const Request&)> holds;
  bool is_fault = false;  // It makes sense only as a place where that check is dropped.
};

// A kind of bug fills in its field, role and bounds at random.
using BugKind = Property (*)(Random&);

std::vector<BugKind> kinds_of_list();      // Of all the instances of a field in one object.
std::vector<BugKind> kinds_of_value();     // Of one instance.
std::vector<BugKind> kinds_of_relation();  // Of two objects, or an object and an input.
std::vector<BugKind> kinds_of_case();      // Of the inputs, the path and its faults.
std::vector<BugKind> kinds_of_ocsp();      // Relations and inputs that only responses have.

// Some object of a random role has `what`, which `test` finds in the field's instances.
Property in_some_object(Random& random, const Field& field, const std::string& what,
                        std::function<bool(const Values&, const Request&)> test);

bool any_pair(const auto& these, const auto& those, auto test) {
  return std::ranges::any_of(these, [&](const auto& one) {
    return std::ranges::any_of(those, [&](const auto& other) { return test(one, other); });
  });
}

// "a notAfter", "an extension"
std::string with_article(const std::string& noun);

}  // namespace dervish::planting::exam
