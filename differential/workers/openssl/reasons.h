#pragma once

namespace dervish::worker {

// Our word for one of X509_STORE_CTX_get_error()'s codes.
const char* reason_for(int error);

}  // namespace dervish::worker
