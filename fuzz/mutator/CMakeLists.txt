# The tree mutator, for Dervish's targets and for anybody's (docs/your-fuzz-targets.md). This folder
# can also be configured by itself, and then needs nothing but a C++20 compiler:
#
#   cmake -S fuzz/mutator -B build-mutator && cmake --build build-mutator --target install
cmake_minimum_required(VERSION 3.22)
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  file(STRINGS ${root}/CMakeLists.txt declaration REGEX "^project")
  string(REGEX MATCH "[0-9.]+" version "${declaration}")
  project(dervish_mutator VERSION ${version} LANGUAGES CXX)
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  include(GNUInstallDirs)
  include(${root}/cmake/Targets.cmake)
  # The mutator's own branches are no coverage.
  add_compile_options(-O2 $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=fuzzer-no-link>)
endif()

function(dervish_mutator_part name kind)
  add_library(${name} ${kind} ${ARGN})
  dervish_target(${name})
  target_include_directories(${name} PUBLIC ${root} ${root}/lib/include)
endfunction()

file(GLOB tree CONFIGURE_DEPENDS ${root}/conformance/der_tree/*.cpp)
dervish_mutator_part(dervish_fuzz_mutator STATIC ${tree} signing.cpp)
add_executable(dervish_fuzz_dictionary ../tools/dictionary.cpp)
dervish_target(dervish_fuzz_dictionary)
target_include_directories(dervish_fuzz_dictionary PRIVATE ${root}/lib/include)
if(DERVISH_FUZZ_ENGINE)
  return()
endif()

dervish_mutator_part(dervish_object_mutator OBJECT ../engines/libfuzzer.cpp)
dervish_mutator_part(dervish_afl_mutator MODULE ../engines/afl.cpp)
target_link_libraries(dervish_afl_mutator PRIVATE dervish_fuzz_mutator)
set(parts dervish_fuzz_mutator)
set(modules dervish_afl_mutator)
set(packages mutator)

if(TARGET dervish::dervish)
  find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
  set(builder ${root}/conformance/builder)
  dervish_mutator_part(dervish_test_keys STATIC ${builder}/keys.cpp ${builder}/der.cpp ${builder}/numbers.cpp)
  target_link_libraries(dervish_test_keys PUBLIC dervish::dervish OpenSSL::Crypto)
  dervish_mutator_part(dervish_object_mutator-signing OBJECT test_keys.cpp)
  target_link_libraries(dervish_object_mutator-signing PUBLIC dervish_test_keys)
  dervish_mutator_part(dervish_afl_signing_mutator MODULE ../engines/afl.cpp)
  target_link_libraries(dervish_afl_signing_mutator PRIVATE dervish_fuzz_mutator dervish_object_mutator-signing)
  list(APPEND parts dervish_test_keys)
  list(APPEND modules dervish_afl_signing_mutator)
  list(APPEND packages mutator-signing)
endif()

set(dictionaries "")
foreach(words der input_file)
  string(REPLACE input_file pem name ${words})
  list(APPEND dictionaries ${CMAKE_CURRENT_BINARY_DIR}/${name}.dict)
  add_custom_command(OUTPUT ${name}.dict DEPENDS dervish_fuzz_dictionary ../dictionaries/${words}.dict
    COMMAND dervish_fuzz_dictionary ${root}/fuzz/dictionaries/${words}.dict > ${name}.dict)
endforeach()
add_custom_target(dervish_mutator ALL DEPENDS ${dictionaries} ${parts} ${modules})

set(module_dir ${CMAKE_INSTALL_LIBDIR}/dervish)
install(TARGETS ${parts})
install(TARGETS ${modules} LIBRARY DESTINATION ${module_dir})
install(FILES dervish-mutator.h TYPE INCLUDE)
install(FILES ${dictionaries} DESTINATION ${CMAKE_INSTALL_DATADIR}/dervish)

# Paths are relative to the installed file, as in dervish.pc.
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH lib_to_data ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR})
foreach(package ${packages})
  string(REPLACE mutator-signing signing_mutator afl_name ${package})
  configure_file(package.pc.in dervish-${package}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dervish-${package}.pc
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  install(FILES ${package}.ld TYPE LIB RENAME libdervish-${package}.a)
  install(FILES $<TARGET_OBJECTS:dervish_object_${package}> TYPE LIB RENAME dervish-${package}.o)
  add_dependencies(dervish_mutator dervish_object_${package})
endforeach()
configure_file(config.cmake.in dervish-mutator-config.cmake @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dervish-mutator-config.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/dervish-mutator)
