add_library(dervish_planting STATIC faults.cpp source_text.cpp peers/sites.cpp)
dervish_target(dervish_planting)
target_link_libraries(dervish_planting PUBLIC dervish_support)
add_executable(dervish-plant main.cpp)
dervish_target(dervish-plant)
target_link_libraries(dervish-plant PRIVATE dervish_planting nlohmann_json::nlohmann_json)
dervish_add_test(planting_test SOURCES tests/*.cpp LIBS dervish_planting)

# The programs of scripts/yardstick and scripts/detection-in-gnutls.
find_package(simdjson REQUIRED)
add_library(dervish_screening STATIC
  peers/disguise.cpp peers/pool.cpp peers/pursuit.cpp peers/relay.cpp peers/screen.cpp
  peers/switches.cpp)
dervish_target(dervish_screening)
target_link_libraries(dervish_screening PUBLIC dervish_differential PRIVATE simdjson::simdjson)
add_custom_target(dervish_yardstick)
function(dervish_add_yardstick_program name source)
  add_executable(${name} peers/${source})
  dervish_target(${name})
  target_link_libraries(${name} PRIVATE nlohmann_json::nlohmann_json ${ARGN})
  add_dependencies(dervish_yardstick ${name})
endfunction()
dervish_add_yardstick_program(dervish-plant-peer plant_main.cpp dervish_planting)
dervish_add_yardstick_program(dervish-disguise disguise_main.cpp dervish_screening)
dervish_add_yardstick_program(dervish-draw draw_main.cpp dervish_screening)
dervish_add_yardstick_program(dervish-sift sift_main.cpp dervish_screening)
dervish_add_yardstick_program(dervish-qualify qualify_main.cpp dervish_screening)
dervish_add_yardstick_program(dervish-single-out single_out_main.cpp dervish_screening)
dervish_add_yardstick_program(dervish-pursue pursue_main.cpp dervish_screening)
dervish_add_test(yardstick_test SOURCES peers/tests/*.cpp
                 LIBS dervish_planting dervish_screening)

add_subdirectory(exam)
