# Defines BoringSSL::Crypto, BoringSSL::Pki if it has that library too, and `boringssl_origin` for
# want of a version number. It looks in
# BORINGSSL_ROOT, a finished build or an installation of BoringSSL or its fork AWS-LC, or else in
# Debian's android/ folders.

if(NOT BORINGSSL_ROOT)
  set(BORINGSSL_ROOT "$ENV{BORINGSSL_ROOT}")
endif()
if(BORINGSSL_ROOT)
  set(header_folders ${BORINGSSL_ROOT}/include ${BORINGSSL_ROOT}/../include)
  set(library_folders ${BORINGSSL_ROOT})
  foreach(folder build build/crypto crypto lib lib64)
    list(APPEND library_folders ${BORINGSSL_ROOT}/${folder})
  endforeach()
  set(origin_command git -C ${BORINGSSL_ROOT} describe --always --dirty)
else()
  set(header_folders /usr/include/android)
  set(library_folders /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/android)
  set(origin_command dpkg-query -W "-f=\${Package} \${Version}" android-libboringssl-dev)
endif()

find_path(boringssl_headers NAMES openssl/is_boringssl.h openssl/is_awslc.h
          PATHS ${header_folders} NO_DEFAULT_PATH NO_CACHE)
find_library(boringssl_crypto crypto PATHS ${library_folders} NO_DEFAULT_PATH NO_CACHE)
if(NOT boringssl_headers OR NOT boringssl_crypto)
  if(BORINGSSL_ROOT)
    message(FATAL_ERROR "BORINGSSL_ROOT is ${BORINGSSL_ROOT}, but it lacks a built libcrypto, or "
                        "include/openssl/ with is_boringssl.h or is_awslc.h")
  endif()
  return()
endif()

execute_process(COMMAND ${origin_command} OUTPUT_VARIABLE boringssl_origin
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT boringssl_origin)
  set(boringssl_origin "own build")
endif()

find_package(Threads REQUIRED)
add_library(BoringSSL::Crypto UNKNOWN IMPORTED)
set_target_properties(BoringSSL::Crypto PROPERTIES
  IMPORTED_LOCATION ${boringssl_crypto}
  INTERFACE_INCLUDE_DIRECTORIES ${boringssl_headers}
  INTERFACE_LINK_LIBRARIES Threads::Threads)

# Chrome's verifier is not installed, so its headers are only in the source tree.
find_library(boringssl_pki pki PATHS ${library_folders} NO_DEFAULT_PATH NO_CACHE)
if(boringssl_pki AND EXISTS ${boringssl_headers}/../pki/path_builder.h)
  add_library(BoringSSL::Pki UNKNOWN IMPORTED)
  set_target_properties(BoringSSL::Pki PROPERTIES
    IMPORTED_LOCATION ${boringssl_pki}
    INTERFACE_INCLUDE_DIRECTORIES ${boringssl_headers}/..
    INTERFACE_LINK_LIBRARIES BoringSSL::Crypto)
endif()
