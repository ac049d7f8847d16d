#pragma once

// What X.690 asks of the contents of each primitive type, whatever tag the element has.

#include <dervish/der/element.h>
#include <dervish/diagnostics.h>

namespace dervish::der {

// Those that return a bool say whether the contents can be read at all.
bool check_boolean(const Element& element, Diagnostics& log);
bool check_integer(const Element& element, Diagnostics& log);
bool check_bit_string(const Element& element, Diagnostics& log);
bool check_oid(const Element& element, Diagnostics& log);
void check_real(const Element& element, Diagnostics& log);

// Applies the check that goes with a universal tag.
void check_primitive(const Element& element, Diagnostics& log);

// The rule that an element of universal type `type` breaks by being in the other form.
Rule wrong_form_rule(Tag type);

}  // namespace dervish::der
