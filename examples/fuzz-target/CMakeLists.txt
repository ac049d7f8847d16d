# A libFuzzer target with Dervish's mutator. Configure it with clang.
cmake_minimum_required(VERSION 3.22)
project(fuzz_target LANGUAGES C CXX)

find_package(dervish-mutator REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)

add_executable(count_signed count_signed.c)
target_compile_options(count_signed PRIVATE -fsanitize=fuzzer)
target_link_options(count_signed PRIVATE -fsanitize=fuzzer)
target_link_libraries(count_signed PRIVATE dervish::mutator-signing OpenSSL::Crypto)
