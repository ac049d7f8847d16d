find_package(CLI11 REQUIRED)
# The workers and the command are looked for one folder up from a program.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/planting)

dervish_sources(sources)
list(REMOVE_ITEM sources main.cpp)
add_library(dervish_exam STATIC ${sources})
dervish_target(dervish_exam)
target_link_libraries(dervish_exam PUBLIC dervish_screening PRIVATE simdjson::simdjson)

add_executable(dervish-exam main.cpp)
dervish_target(dervish-exam)
# CLI11 is slow to optimise.
target_compile_options(dervish-exam PRIVATE -O1)
target_link_libraries(dervish-exam PRIVATE dervish_exam CLI11::CLI11)

dervish_add_test(exam_test SOURCES tests/*.cpp LIBS dervish_exam dervish_testing)
if(TARGET exam_test)
  add_dependencies(exam_test dervish-exam dervish_cli)
endif()
