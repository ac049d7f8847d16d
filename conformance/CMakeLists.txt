# The vectors are long lists of calls: optimising them costs much and gains nothing.
file(GLOB vectors CONFIGURE_DEPENDS builtin/*.cpp)
add_library(dervish_vectors OBJECT ${vectors})
dervish_target(dervish_vectors)
target_compile_options(dervish_vectors PRIVATE -O0)
target_link_libraries(dervish_vectors PRIVATE dervish::dervish dervish_support)

dervish_sources(sources builtin)
add_library(dervish_conformance STATIC ${sources} $<TARGET_OBJECTS:dervish_vectors>)
dervish_target(dervish_conformance)
dervish_inline_freely(dervish_conformance)
find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
target_link_libraries(dervish_conformance
  PUBLIC dervish::dervish dervish_support nlohmann_json::nlohmann_json
  PRIVATE OpenSSL::Crypto LibLZMA::LibLZMA ZLIB::ZLIB ICU::uc)

# A folder's tests are a program of their own: input/tests/ makes input_test.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */tests)
foreach(folder ${folders})
  cmake_path(GET folder PARENT_PATH part)
  dervish_add_test(${part}_test SOURCES ${folder}/*.cpp LIBS dervish_conformance dervish_testing)
endforeach()
