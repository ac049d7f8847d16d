cmake_minimum_required(VERSION 3.22)
project(check_chain LANGUAGES CXX)

# An installed Dervish, or with -DDERVISH_GIT_URL=... one that is fetched and built here.
if(DERVISH_GIT_URL)
  include(FetchContent)
  set(DERVISH_GIT_TAG main CACHE STRING "The commit, tag or branch to fetch")
  FetchContent_Declare(dervish GIT_REPOSITORY ${DERVISH_GIT_URL} GIT_TAG ${DERVISH_GIT_TAG})
  FetchContent_MakeAvailable(dervish)
else()
  find_package(dervish 0.1 REQUIRED)
endif()

add_executable(check_chain check_chain.cpp)
target_link_libraries(check_chain PRIVATE dervish::dervish)
