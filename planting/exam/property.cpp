#include "planting/exam/property.h"

#include <algorithm>

namespace dervish::planting::exam {

Property in_some_object(Random& random, const Field& field, const std::string& what,
                        std::function<bool(const Values&, const Request&)> test) {
  const Role role = pick_role(random, field.holder);
  return {role.name + " has " + what, field.check,
          [role, &field, test = std::move(test)](const Request& request) {
            return std::ranges::any_of(role.objects(request), [&](const Object& object) {
              return test(field.read(object), request);
            });
          }};
}

std::string with_article(const std::string& noun) {
  return (noun.find_first_of("aeiouAEIO") == 0 ? "an " : "a ") + noun;
}

}  // namespace dervish::planting::exam
