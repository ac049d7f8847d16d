add_subdirectory(workers)

dervish_sources(sources workers)
add_library(dervish_differential STATIC ${sources})
dervish_target(dervish_differential)
target_link_libraries(dervish_differential PUBLIC dervish_conformance)
add_dependencies(dervish_differential dervish_workers)

file(RELATIVE_PATH installed_workers ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBEXECDIR}/dervish)
set_source_files_properties(peers/catalogue.cpp PROPERTIES
  COMPILE_DEFINITIONS DERVISH_INSTALLED_WORKERS="${installed_workers}")
set_source_files_properties(own_verdict.cpp PROPERTIES
  COMPILE_DEFINITIONS DERVISH_VERSION="${PROJECT_VERSION}")

dervish_add_test(differential_test SOURCES tests/*.cpp LIBS dervish_differential dervish_testing)
# A folder's tests are a program of their own: campaign/tests/ makes campaign_test.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */tests)
foreach(folder ${folders})
  cmake_path(GET folder PARENT_PATH part)
  dervish_add_test(${part}_test SOURCES ${folder}/*.cpp LIBS dervish_differential dervish_testing)
endforeach()
