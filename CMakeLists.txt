cmake_minimum_required(VERSION 3.22)
project(dervish VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Strict DER and X.509 validator with a conformance harness")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(DERVISH_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

add_subdirectory(lib)
