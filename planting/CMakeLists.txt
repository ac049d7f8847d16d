add_library(dervish_planting STATIC faults.cpp source_text.cpp peers/sites.cpp)
dervish_target(dervish_planting)
target_link_libraries(dervish_planting PUBLIC dervish_support)
add_executable(dervish-plant main.cpp)
dervish_target(dervish-plant)
target_link_libraries(dervish-plant PRIVATE dervish_planting nlohmann_json::nlohmann_json)
dervish_add_test(planting_test SOURCES tests/*.cpp LIBS dervish_planting)

# The program of scripts/yardstick and scripts/detection-in-gnutls.
find_package(simdjson REQUIRED)
add_library(dervish_screening STATIC
  peers/disguise.cpp peers/pool.cpp peers/pursuit.cpp peers/relay.cpp peers/screen.cpp
  peers/switches.cpp)
dervish_target(dervish_screening)
target_link_libraries(dervish_screening PUBLIC dervish_differential PRIVATE simdjson::simdjson)
file(GLOB commands CONFIGURE_DEPENDS peers/commands/*.cpp)
add_executable(dervish-yardstick ${commands})
dervish_target(dervish-yardstick)
target_link_libraries(dervish-yardstick PRIVATE dervish_planting dervish_screening)
dervish_add_test(yardstick_test SOURCES peers/tests/*.cpp
                 LIBS dervish_planting dervish_screening)

add_subdirectory(exam)
