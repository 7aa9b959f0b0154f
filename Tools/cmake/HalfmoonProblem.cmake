include(${CMAKE_CURRENT_LIST_DIR}/HalfmoonPluto.cmake)

# Sets `result` to `text` as a C string literal, byte for byte.
function(_halfmoon_c_string result text)
  string(HEX "${text}" digits)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${digits}")
  set(${result} "\"${escaped}\"" PARENT_SCOPE)
endfunction()

# halfmoon_add_problem(<target> <folder> [CONFIG <name>])
#
# Adds the program of a problem folder, as `halfmoon build` makes it.
function(halfmoon_add_problem target folder)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" CONFIG "")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "halfmoon_add_problem: unknown arguments ${arg_UNPARSED_ARGUMENTS}")
  endif()
  get_filename_component(folder "${folder}" ABSOLUTE)
  set(definitions "${folder}/definitions_${arg_CONFIG}.h")
  set(settings "${folder}/pluto_${arg_CONFIG}.ini")
  if(arg_CONFIG AND NOT EXISTS "${definitions}" AND NOT EXISTS "${settings}")
    message(FATAL_ERROR "${folder} has no configuration '${arg_CONFIG}'")
  endif()
  if(NOT EXISTS "${definitions}")
    set(definitions "${folder}/definitions.h")
  endif()
  if(NOT EXISTS "${settings}")
    set(settings "${folder}/pluto.ini")
  endif()

  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${definitions}")
  file(READ "${definitions}" text)
  _halfmoon_c_string(definitions_literal "${text}")
  _halfmoon_c_string(folder_literal "${folder}")
  _halfmoon_c_string(settings_literal "${settings}")
  set(generated "${CMAKE_CURRENT_BINARY_DIR}/${target}_generated")
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/problem_text.c.in"
                 "${generated}/problem_text.c" @ONLY)

  add_executable(${target}
    "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/problem_main.cpp" "${generated}/problem_text.c")
  target_link_libraries(${target} PRIVATE Halfmoon::halfmoon)
  if(EXISTS "${folder}/init.cpp")
    file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp" "${folder}/*.c")
    target_sources(${target} PRIVATE ${sources})
  else()
    _halfmoon_add_pluto_sources(${target} "${folder}" "${definitions}" "${generated}")
  endif()
endfunction()
