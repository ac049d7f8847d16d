# How every target of this project is declared.

add_library(dervish_warnings INTERFACE)
target_compile_options(dervish_warnings INTERFACE
  -Wall -Wextra -Wshadow -Wconversion -Wnon-virtual-dtor -Wimplicit-fallthrough
  # Designated initialisers leave out fields on purpose.
  -Wno-missing-field-initializers
  # g++ 12 reports overlaps inside std::string and std::vector that are not there.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-stringop-overflow -Wno-stringop-overread
                           -Wno-array-bounds -Wno-maybe-uninitialized -Wno-free-nonheap-object>
  $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-sign-conversion>
  $<$<BOOL:${DERVISH_WERROR}>:-Werror>)

# Two thirds of the time that compilers and clang-tidy take goes into the same standard headers.
option(DERVISH_UNITY "Compile the files of each folder as one unit" ON)

# Gives a target the project's warnings, and groups its sources by folder.
function(dervish_target name)
  target_link_libraries(${name} PRIVATE $<BUILD_INTERFACE:dervish_warnings>)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${DERVISH_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${name} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source NORMALIZE OUTPUT_VARIABLE folder)
    cmake_path(GET folder PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# Position-independent code would otherwise keep small functions from being inlined.
function(dervish_inline_freely name)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
endfunction()

# Sets `out` to the .cpp files under the current folder, leaving out tests/ and the folders named.
function(dervish_sources out)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  foreach(folder tests ${ARGN})
    list(FILTER found EXCLUDE REGEX "(^|/)${folder}/")
  endforeach()
  set(${out} ${found} PARENT_SCOPE)
endfunction()

if(DERVISH_TESTS)
  find_package(GTest REQUIRED)
  find_package(rapidcheck REQUIRED)
  enable_testing()
endif()

# dervish_add_test(name [SHARDS count] SOURCES files-or-globs... LIBS targets...)
# A GoogleTest program, run by CTest from the root of the source tree.
function(dervish_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "SHARDS" "SOURCES;LIBS")
  if(NOT DERVISH_TESTS)
    return()
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_SOURCES})
  if(NOT sources)
    return()
  endif()
  add_executable(${name} ${sources})
  dervish_target(${name})
  target_link_libraries(${name} PRIVATE ${ARG_LIBS} GTest::gtest_main GTest::gmock)
  if(NOT ARG_SHARDS)
    add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES TIMEOUT 1500)
    return()
  endif()
  # A long one is cut up and started first, so that no core is idle at the end.
  foreach(shard RANGE 1 ${ARG_SHARDS})
    math(EXPR index "${shard} - 1")
    add_test(NAME ${name}_${shard} COMMAND ${name} --gtest_brief=1
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name}_${shard} PROPERTIES TIMEOUT 1500 COST 1000
      ENVIRONMENT "GTEST_TOTAL_SHARDS=${ARG_SHARDS};GTEST_SHARD_INDEX=${index}")
  endforeach()
endfunction()
