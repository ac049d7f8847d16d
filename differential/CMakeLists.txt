add_subdirectory(workers)

dervish_sources(sources workers)
add_library(dervish_differential STATIC ${sources})
dervish_target(dervish_differential)
dervish_inline_freely(dervish_differential)
find_package(simdjson REQUIRED)
target_link_libraries(dervish_differential PUBLIC dervish_conformance PRIVATE simdjson::simdjson)
add_dependencies(dervish_differential dervish_workers)

file(RELATIVE_PATH installed_workers ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBEXECDIR}/dervish)
get_target_property(catalogue dervish_workers DERVISH_CATALOGUE)
file(CONFIGURE OUTPUT generated/shipped_peers.inc CONTENT "@catalogue@" @ONLY)
set_source_files_properties(peers/catalogue.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated
  COMPILE_DEFINITIONS DERVISH_INSTALLED_WORKERS="${installed_workers}")
set_source_files_properties(own/own_verdict.cpp PROPERTIES
  COMPILE_DEFINITIONS DERVISH_VERSION="${PROJECT_VERSION}")

# The HTML report's page is compiled in.
set(page_html views/page/page.html)
set(page_css views/page/page.css)
set(page_js views/page/parts.js views/page/evidence.js views/page/causes.js
            views/page/search.js views/page/coverage.js views/page/sections.js views/page/address.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_html} ${page_css} ${page_js})
foreach(part page_html page_css page_js)
  execute_process(COMMAND ${CMAKE_COMMAND} -E cat ${${part}} OUTPUT_VARIABLE ${part}
                  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMAND_ERROR_IS_FATAL ANY)
endforeach()
configure_file(views/page_text.h.in generated/page_text.h @ONLY)
set_source_files_properties(views/html.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)

# A folder's tests are a program of their own: campaign/tests/ makes campaign_test.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */tests)
foreach(folder ${folders})
  cmake_path(GET folder PARENT_PATH part)
  dervish_add_test(${part}_test SOURCES ${folder}/*.cpp LIBS dervish_differential dervish_testing)
endforeach()
if(DERVISH_TESTS)
  add_subdirectory(coverage/tests/toy)
endif()
