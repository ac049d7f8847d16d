find_package(CLI11 REQUIRED)

dervish_sources(sources)
add_executable(dervish_cli ${sources})
dervish_target(dervish_cli)
set_target_properties(dervish_cli PROPERTIES
  OUTPUT_NAME dervish RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# CLI11 is slow to optimise. But the linker takes this file's copies of std::string's members for the
# whole program, so a release cannot leave it unoptimised.
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_DEFINITIONS DERVISH_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS $<IF:$<CONFIG:Release>,-O1,-O0>)
target_link_libraries(dervish_cli PRIVATE
  dervish_differential CLI11::CLI11 nlohmann_json::nlohmann_json)

dervish_add_test(cli_test SHARDS 4 SOURCES tests/*.cpp LIBS dervish_differential dervish_testing)
if(TARGET cli_test)
  add_dependencies(cli_test dervish_cli)
endif()
