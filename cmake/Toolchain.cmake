# Faster tools, where they are installed. A project that embeds Dervish makes its own choices.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

option(DERVISH_FAST_TOOLS "Use ccache and lld when they are installed" ON)
if(NOT DERVISH_FAST_TOOLS)
  return()
endif()

find_program(DERVISH_CCACHE ccache)
if(DERVISH_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${DERVISH_CCACHE})
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld DERVISH_HAS_LLD)
if(DERVISH_HAS_LLD)
  add_link_options(-fuse-ld=lld)
endif()
