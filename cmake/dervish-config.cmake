# Gives find_package(dervish) the target dervish::dervish. The library is static, so what it links
# to has to be found too.
include(CMakeFindDependencyMacro)
find_dependency(OpenSSL 3.0 COMPONENTS Crypto)
find_dependency(ICU COMPONENTS uc data)
find_dependency(fmt)
find_dependency(tl-expected)
find_dependency(PkgConfig)
pkg_check_modules(libpsl QUIET IMPORTED_TARGET libpsl)
if(NOT libpsl_FOUND)
  set(dervish_FOUND FALSE)
  set(dervish_NOT_FOUND_MESSAGE "Dervish needs libpsl, which pkg-config does not find.")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/dervish-targets.cmake)
