# With no engine the targets replay files, and the runner and the AFL++ mutator are built too.
set(DERVISH_FUZZ_ENGINE "" CACHE STRING "What the targets link with: -fsanitize=fuzzer, or an archive")
option(DERVISH_FUZZ_FAST_MUTATOR "Tune an ASan build: leave the mutator unchecked (not with libc++)" OFF)

set(conformance ${PROJECT_SOURCE_DIR}/conformance)

function(dervish_fuzz_library name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;LIBS")
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_SOURCES})
  add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
  dervish_target(${name})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/lib/include)
  target_link_libraries(${name} PUBLIC ${ARG_LIBS})
endfunction()

dervish_fuzz_library(dervish_fuzz_harness SOURCES harness/*.cpp LIBS dervish::dervish)
add_subdirectory(mutator)

add_executable(dervish_fuzz_options EXCLUDE_FROM_ALL tools/options.cpp)
dervish_target(dervish_fuzz_options)
target_include_directories(dervish_fuzz_options PRIVATE ${PROJECT_SOURCE_DIR})

if(DERVISH_FUZZ_ENGINE)
  # The rest of conformance/ is not fuzzed, and is slow to compile with instrumentation.
  file(GLOB readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/input/*.cpp)
  list(FILTER readers EXCLUDE REGEX "/(chain|names|paths|times)\\.cpp$")
  dervish_fuzz_library(dervish_fuzz_readers
    SOURCES ${readers} ${conformance}/suites/limbo*.cpp ${conformance}/suites/object_cases.cpp
    LIBS dervish::dervish dervish_support nlohmann_json::nlohmann_json)
else()
  add_library(dervish_fuzz_readers ALIAS dervish_conformance)
  dervish_fuzz_library(dervish_fuzz_replay SOURCES engines/replay.cpp LIBS dervish_support)
endif()

if(DERVISH_FUZZ_ENGINE STREQUAL "-fsanitize=fuzzer" AND NOT CMAKE_CXX_COMPILER MATCHES "afl-")
  add_library(dervish_fuzz_glue OBJECT EXCLUDE_FROM_ALL engines/libfuzzer.cpp)
  dervish_target(dervish_fuzz_glue)
  target_link_libraries(dervish_fuzz_glue PUBLIC dervish_fuzz_mutator)
  # The mutator's own branches are no coverage.
  foreach(part dervish_fuzz_glue dervish_fuzz_mutator)
    target_compile_options(${part} PRIVATE
      -fno-sanitize=$<IF:$<BOOL:${DERVISH_FUZZ_FAST_MUTATOR}>,all,fuzzer-no-link>)
  endforeach()
endif()

if(DERVISH_FUZZ_FAST_MUTATOR)
  add_library(dervish_fuzz_memmove OBJECT EXCLUDE_FROM_ALL engines/fast_memmove.cpp)
  dervish_target(dervish_fuzz_memmove)
  target_compile_options(dervish_fuzz_memmove PRIVATE -fno-sanitize=all)
  target_link_options(dervish_fuzz_memmove PUBLIC LINKER:--wrap=memmove,--wrap=__asan_memmove)
endif()

add_custom_target(fuzzers)

# dervish_add_fuzzer(name source [WORDS dictionary] [OWN_MUTATOR] [LIBS targets...])
# Makes fuzz_NAME, with its .dict and .options. With OWN_MUTATOR, libFuzzer mutates without the DER
# tree.
function(dervish_add_fuzzer name source)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "OWN_MUTATOR" "WORDS" "LIBS")
  add_executable(fuzz_${name} ${source})
  dervish_target(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE ${ARG_LIBS})
  target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  if(NOT DERVISH_FUZZ_ENGINE)
    target_link_libraries(fuzz_${name} PRIVATE dervish_fuzz_replay)
    if(DERVISH_TESTS AND EXISTS ${PROJECT_SOURCE_DIR}/corpus/${name})
      add_test(NAME corpus_${name} COMMAND fuzz_${name} ${PROJECT_SOURCE_DIR}/corpus/${name})
    endif()
    return()
  endif()
  if(TARGET dervish_fuzz_glue AND NOT ARG_OWN_MUTATOR)
    target_link_libraries(fuzz_${name} PRIVATE dervish_fuzz_glue)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE
    ${DERVISH_FUZZ_ENGINE} $<TARGET_NAME_IF_EXISTS:dervish_fuzz_memmove>)
  if(NOT ARG_WORDS)
    set(ARG_WORDS der)
  endif()
  set(words ${CMAKE_CURRENT_SOURCE_DIR}/dictionaries/${ARG_WORDS}.dict)
  add_custom_command(OUTPUT fuzz_${name}.dict DEPENDS dervish_fuzz_dictionary ${words}
                     COMMAND dervish_fuzz_dictionary ${words} > fuzz_${name}.dict)
  cmake_path(GET source STEM target)
  add_custom_command(OUTPUT fuzz_${name}.options DEPENDS dervish_fuzz_options
                     COMMAND dervish_fuzz_options ${target} > fuzz_${name}.options)
  target_sources(fuzz_${name} PRIVATE fuzz_${name}.dict fuzz_${name}.options)
endfunction()

foreach(name der certificate crl ocsp names policy path)
  dervish_add_fuzzer(${name} targets/${name}.cpp LIBS dervish_fuzz_harness)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
dervish_add_fuzzer(input_file targets/input_file.cpp WORDS input_file
                   LIBS dervish_fuzz_harness dervish_fuzz_readers)
dervish_add_fuzzer(suite targets/suite.cpp WORDS suite OWN_MUTATOR LIBS dervish_fuzz_readers)
add_dependencies(fuzzers fuzz_input_file fuzz_suite)

if(DERVISH_FUZZ_ENGINE)
  # Never run: scripts/fuzz-coverage reads all the targets' coverage maps from it. A program that
  # does not call an inline function has an empty map for it, which does not match the counts from
  # one that does. Within one program, llvm-cov takes the real map.
  add_executable(fuzz_all_maps EXCLUDE_FROM_ALL)
  foreach(name der certificate crl ocsp names policy path input_file suite)
    target_sources(fuzz_all_maps PRIVATE $<TARGET_OBJECTS:fuzz_${name}>)
  endforeach()
  target_link_options(fuzz_all_maps PRIVATE LINKER:--allow-multiple-definition)
  target_link_libraries(fuzz_all_maps PRIVATE
    dervish_fuzz_harness dervish_fuzz_readers ${DERVISH_FUZZ_ENGINE})
  if(TARGET dervish_fuzz_glue)
    target_link_libraries(fuzz_all_maps PRIVATE dervish_fuzz_glue)
  endif()
  # For the runner's own test, and for scripts/compare-mutators.
  dervish_add_fuzzer(planted tests/planted/planted.cpp LIBS dervish_fuzz_mutator)
  foreach(name certificate crl path)
    dervish_add_fuzzer(${name}_plain targets/${name}.cpp OWN_MUTATOR LIBS dervish_fuzz_harness)
    target_sources(fuzz_${name}_plain PRIVATE engines/own_mutator.cpp)
  endforeach()
  return()
endif()

dervish_fuzz_library(dervish_fuzz_runner SOURCES runner/*.cpp
                     LIBS dervish_fuzz_mutator dervish_support nlohmann_json::nlohmann_json)
add_executable(dervish-fuzz tools/run.cpp)
dervish_target(dervish-fuzz)
target_link_libraries(dervish-fuzz PRIVATE dervish_fuzz_runner)
add_dependencies(dervish-fuzz dervish_afl_mutator)

dervish_fuzz_library(dervish_fuzz_seeds SOURCES tools/seeds.cpp
                     LIBS dervish_fuzz_harness dervish_conformance)
add_executable(dervish-fuzz-seeds tools/write_seeds.cpp)
dervish_target(dervish-fuzz-seeds)
target_link_libraries(dervish-fuzz-seeds PRIVATE dervish_fuzz_seeds dervish_fuzz_runner)

dervish_add_test(fuzz_test SOURCES tests/*.cpp LIBS dervish_fuzz_seeds dervish_fuzz_runner)
