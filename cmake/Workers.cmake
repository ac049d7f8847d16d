# How a peer's worker is declared. A worker that cannot be built costs only its peer.
#
# dervish_add_worker(NAME PACKAGE debian-packages... [DEFAULT|EXTRA] NEEDS variables-or-targets... HOW)
#
# PACKAGE is what the user is told to install if one of NEEDS was not found. DEFAULT peers run unless
# --peer chooses others. No package has an EXTRA one, so `--peer all` does not miss it. HOW is one of these:
#
#   FOLDER folder [LIBRARIES ...] [INCLUDES ...] [DEFINITIONS ...]
#     The .cpp files of the folder define greet() and verify() of worker.h.
#   COMMAND words... DEPENDS files... [BESIDE files...]
#     The command, run in the current source folder, makes the executable file
#     ${DERVISH_WORKERS_DIR}/dervish-worker-NAME. BESIDE names other files that it leaves in that
#     folder, which are installed with it.

set(DERVISH_WORKERS_DIR ${PROJECT_BINARY_DIR}/workers)
file(MAKE_DIRECTORY ${DERVISH_WORKERS_DIR})
add_custom_target(dervish_workers)

function(dervish_add_worker name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "DEFAULT;EXTRA" "FOLDER"
                        "PACKAGE;NEEDS;LIBRARIES;INCLUDES;DEFINITIONS;COMMAND;DEPENDS;BESIDE")
  set(target dervish-worker-${name})
  set(worker ${DERVISH_WORKERS_DIR}/${target})
  set(destination ${CMAKE_INSTALL_LIBEXECDIR}/dervish)

  # A row of the table in differential/peers/catalogue.cpp.
  list(JOIN ARG_PACKAGE " " packages)
  string(TOLOWER "${ARG_DEFAULT}, ${ARG_EXTRA}" flags)
  set_property(TARGET dervish_workers APPEND_STRING PROPERTY DERVISH_CATALOGUE
               "{\"${name}\", \"${packages}\", ${flags}},\n")

  foreach(need ${ARG_NEEDS})
    if(NOT TARGET ${need} AND NOT ${need})
      file(REMOVE ${worker} ${worker}.absent ${worker}.log)
      return()
    endif()
  endforeach()

  # Losing a peer is a warning, so CI does not let it pass.
  set(attempt "")
  if(NOT DERVISH_WERROR)
    set(attempt ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/attempt ${worker})
  endif()

  if(ARG_COMMAND)
    add_custom_command(OUTPUT ${worker} COMMAND ${attempt} ${ARG_COMMAND} DEPENDS ${ARG_DEPENDS}
                       WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMENT "Building ${target}"
                       VERBATIM)
    add_custom_target(${target} ALL DEPENDS ${worker})
    install(PROGRAMS ${worker} DESTINATION ${destination} OPTIONAL)
    list(TRANSFORM ARG_BESIDE PREPEND ${DERVISH_WORKERS_DIR}/)
    install(FILES ${ARG_BESIDE} DESTINATION ${destination} OPTIONAL)
  else()
    file(GLOB sources CONFIGURE_DEPENDS ${ARG_FOLDER}/*.cpp)
    add_executable(${target} ${sources})
    dervish_target(${target})
    target_link_libraries(${target} PRIVATE dervish_worker ${ARG_LIBRARIES})
    target_include_directories(${target} SYSTEM PRIVATE ${ARG_INCLUDES})
    target_compile_definitions(${target} PRIVATE ${ARG_DEFINITIONS})
    set_target_properties(${target} PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${DERVISH_WORKERS_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
    foreach(step COMPILER LINKER)
      set_property(TARGET ${target} PROPERTY CXX_${step}_LAUNCHER
                   ${attempt} ${CMAKE_CXX_${step}_LAUNCHER})
    endforeach()
    install(TARGETS ${target} DESTINATION ${destination} OPTIONAL)
  endif()
  add_dependencies(dervish_workers ${target})
endfunction()
