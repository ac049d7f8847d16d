#pragma once

#include <string>
#include <string_view>

#include <dervish/bytes.h>
#include <dervish/x509/fields.h>

namespace dervish::printing {

// A certificate's subject or a CRL's issuer, as far as it can be read. It may be empty.
std::string name_in(Bytes der, x509::ObjectType type);

// "1 finding", "2 findings".
std::string counted(std::size_t count, std::string_view noun);

// "certificate", "CRL", "OCSP response".
std::string_view noun_of(x509::ObjectType type);

}  // namespace dervish::printing
