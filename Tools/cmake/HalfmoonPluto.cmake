# The Python package that picks a folder's C files, which an installation keeps beside this file.
if(PROJECT_NAME STREQUAL "Halfmoon")
  install(DIRECTORY ${CMAKE_CURRENT_LIST_DIR}/../python/halfmoon/_pluto_folder
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/Halfmoon FILES_MATCHING PATTERN "*.py")
endif()

# Adds to `target` what a folder with PLUTO's init.c needs. `definitions` is the path of its
# definitions.h, and `generated` a folder for generated files.
function(_halfmoon_add_pluto_sources target folder definitions generated)
  if(NOT EXISTS "${folder}/init.c")
    message(FATAL_ERROR "${folder} has neither init.cpp nor init.c")
  endif()
  set(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  if(EXISTS "${here}/_pluto_folder")
    set(packages "${here}")
    get_target_property(includes Halfmoon::halfmoon INTERFACE_INCLUDE_DIRECTORIES)
    list(GET includes 0 headers)
  else()
    set(packages "${here}/../python/halfmoon")
    get_filename_component(headers "${here}/../../Src" ABSOLUTE)
  endif()

  find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
  execute_process(COMMAND ${Python3_EXECUTABLE} -E -s -B -m _pluto_folder "${folder}" "${definitions}"
                          "${headers}/Pluto" "${generated}"
                  WORKING_DIRECTORY "${packages}"
                  RESULT_VARIABLE failed OUTPUT_VARIABLE selection ERROR_VARIABLE cause)
  if(failed)
    message(FATAL_ERROR "${cause}")
  endif()
  foreach(part IN ITEMS files flags binding_flags libraries)
    string(JSON ${part} GET "${selection}" ${part})
  endforeach()
  file(GLOB watched CONFIGURE_DEPENDS "${folder}/*.c" "${folder}/*.h" "${folder}/local_make"
       "${folder}/makefile")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${watched})

  target_link_libraries(${target} PRIVATE ${libraries})
  get_target_property(our_libraries Halfmoon::halfmoon INTERFACE_LINK_LIBRARIES)
  if(MPI::MPI_C IN_LIST our_libraries)
    list(APPEND flags -DPARALLEL)
  endif()
  configure_file("${definitions}" "${generated}/definitions.h" COPYONLY)
  target_sources(${target} PRIVATE "${headers}/Pluto/binding.c" "${headers}/Pluto/entry.cc" ${files})
  target_include_directories(${target} PRIVATE "${generated}" "${headers}/Pluto")
  foreach(flag IN LISTS flags binding_flags)
    target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C>:${flag}>")
  endforeach()
endfunction()
