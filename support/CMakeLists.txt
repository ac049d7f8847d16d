dervish_sources(sources testing)
add_library(dervish_support STATIC ${sources})
dervish_target(dervish_support)
target_include_directories(dervish_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(dervish_support
  PUBLIC fmt::fmt tl::expected Threads::Threads nlohmann_json::nlohmann_json)

if(DERVISH_TESTS)
  add_library(dervish_testing STATIC testing/scratch.cpp testing/browser.cpp)
  dervish_target(dervish_testing)
  target_link_libraries(dervish_testing PUBLIC dervish_support nlohmann_json::nlohmann_json)
  target_compile_definitions(dervish_testing PRIVATE DERVISH_BUILD_DIR="${PROJECT_BINARY_DIR}")
endif()

dervish_add_test(support_test SOURCES tests/*.cpp LIBS dervish_testing)
