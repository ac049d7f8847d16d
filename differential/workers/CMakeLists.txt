# One program for each peer library. This folder can also be configured by itself, to build workers
# against another copy of a library:
#
#   cmake -S differential/workers -B build-next -DOPENSSL_ROOT_DIR=/opt/openssl-next
cmake_minimum_required(VERSION 3.22)
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(dervish_workers LANGUAGES CXX)
  set(CMAKE_CXX_STANDARD 20)
  include(GNUInstallDirs)
  include(${root}/cmake/Toolchain.cmake)
  include(${root}/cmake/Targets.cmake)
  find_package(nlohmann_json 3.10 REQUIRED)
endif()

find_package(simdjson REQUIRED)

# It has none of lib/, whose libcrypto could clash with a peer's.
add_library(dervish_worker OBJECT
  worker.cpp edges.cpp places.cpp ${root}/input/base64.cpp)
dervish_target(dervish_worker)
target_include_directories(dervish_worker PUBLIC ${root} ${root}/lib/include)
target_link_libraries(dervish_worker PRIVATE nlohmann_json::nlohmann_json simdjson::simdjson)
# An instrumented shared library calls these, even one that the worker was not linked with.
foreach(hook trace_pc trace_pc_guard trace_pc_guard_init 8bit_counters_init pcs_init)
  target_link_options(dervish_worker INTERFACE LINKER:--export-dynamic-symbol=__sanitizer_cov_${hook})
endforeach()

# The peers. Each declaration is all that the build, --peer and its help need.
include(${root}/cmake/Workers.cmake)

find_package(OpenSSL QUIET COMPONENTS Crypto)
dervish_add_worker(openssl PACKAGE libssl-dev DEFAULT NEEDS OpenSSL::Crypto
  FOLDER openssl LIBRARIES OpenSSL::Crypto)

include(FindBoringSSL.cmake)
dervish_add_worker(boringssl PACKAGE android-libboringssl-dev DEFAULT NEEDS BoringSSL::Crypto
  FOLDER openssl LIBRARIES BoringSSL::Crypto DEFINITIONS DERVISH_PEER_ORIGIN="${boringssl_origin}")

dervish_add_worker(boringssl-pki PACKAGE "a BoringSSL with its pki library, set BORINGSSL_ROOT," EXTRA
                   NEEDS BoringSSL::Pki FOLDER boringssl_pki LIBRARIES BoringSSL::Pki
                   DEFINITIONS DERVISH_PEER_ORIGIN="${boringssl_origin}")

find_package(GnuTLS QUIET)
dervish_add_worker(gnutls PACKAGE libgnutls28-dev NEEDS GnuTLS_FOUND
  FOLDER gnutls LIBRARIES GnuTLS::GnuTLS)

# Mbed TLS 4 renames the library of cryptography, and keeps its version number with TLS.
find_path(MBEDTLS_INCLUDE_DIR mbedtls/x509_crt.h NO_CACHE)
find_library(MBEDTLS_TLS_LIBRARY mbedtls NO_CACHE)
find_library(MBEDTLS_X509_LIBRARY mbedx509 NO_CACHE)
find_library(MBEDTLS_CRYPTO_LIBRARY NAMES tfpsacrypto mbedcrypto NAMES_PER_DIR NO_CACHE)
dervish_add_worker(mbedtls PACKAGE libmbedtls-dev
  NEEDS MBEDTLS_INCLUDE_DIR MBEDTLS_TLS_LIBRARY MBEDTLS_X509_LIBRARY MBEDTLS_CRYPTO_LIBRARY
  FOLDER mbedtls INCLUDES ${MBEDTLS_INCLUDE_DIR}
  LIBRARIES ${MBEDTLS_TLS_LIBRARY} ${MBEDTLS_X509_LIBRARY} ${MBEDTLS_CRYPTO_LIBRARY})

file(GLOB debian_go_folders /usr/lib/go-*/bin)
find_program(GO_PROGRAM go PATHS ${debian_go_folders} NO_CACHE)
dervish_add_worker(go PACKAGE golang-go NEEDS GO_PROGRAM DEPENDS go/worker.go
  COMMAND ${GO_PROGRAM} build -o ${DERVISH_WORKERS_DIR}/dervish-worker-go go/worker.go)

find_program(JAVAC_PROGRAM javac NO_CACHE)
find_file(GSON_JAR gson.jar PATHS /usr/share/java NO_CACHE)
dervish_add_worker(java PACKAGE default-jdk-headless libgoogle-gson-java NEEDS JAVAC_PROGRAM GSON_JAR
  COMMAND java/build ${GSON_JAR} ${DERVISH_WORKERS_DIR}/dervish-worker-java
  DEPENDS java/build java/Worker.java BESIDE dervish-worker-java.jar)

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(NSS QUIET IMPORTED_TARGET nss)
  pkg_check_modules(WOLFSSL QUIET IMPORTED_TARGET wolfssl)
  pkg_search_module(BOTAN QUIET IMPORTED_TARGET botan-3 botan-2)
endif()
dervish_add_worker(nss PACKAGE libnss3-dev NEEDS PkgConfig::NSS FOLDER nss LIBRARIES PkgConfig::NSS)
dervish_add_worker(wolfssl PACKAGE libwolfssl-dev NEEDS PkgConfig::WOLFSSL
  FOLDER wolfssl LIBRARIES PkgConfig::WOLFSSL)
dervish_add_worker(botan PACKAGE libbotan-2-dev NEEDS PkgConfig::BOTAN
  FOLDER botan LIBRARIES PkgConfig::BOTAN)
