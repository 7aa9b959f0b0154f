# Each folder unit/X is a program unit_X; the target unit_tests builds them all.
find_package(GTest QUIET)
if(TARGET GTest::gmock)
  # The tests take far longer to compile than to run, hence -O1 and the precompiled headers.
  add_library(unit_main OBJECT EXCLUDE_FROM_ALL unit/main.cpp)
  target_link_libraries(unit_main PUBLIC halfmoon GTest::gtest GTest::gmock)
  add_library(unit_flags INTERFACE)
  target_compile_options(unit_flags INTERFACE ${warning_flags} -O1)
  target_include_directories(unit_flags INTERFACE unit)
  target_link_libraries(unit_main PUBLIC unit_flags)
  # Not xsimd: it must come in through simd.hpp, which silences GCC 12's false alarms in it.
  target_precompile_headers(unit_main PRIVATE
    <gmock/gmock.h> <gtest/gtest.h> <fmt/format.h> <filesystem> <random>)

  add_custom_target(unit_tests)
  file(GLOB test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*/*.cpp)
  foreach(file IN LISTS test_files)
    cmake_path(GET file PARENT_PATH module)
    if(NOT TARGET unit_${module})
      add_executable(unit_${module} EXCLUDE_FROM_ALL)
      target_link_libraries(unit_${module} PRIVATE unit_main)
      target_precompile_headers(unit_${module} REUSE_FROM unit_main)
      add_dependencies(unit_tests unit_${module})
    endif()
    target_sources(unit_${module} PRIVATE unit/${file})
  endforeach()
endif()
