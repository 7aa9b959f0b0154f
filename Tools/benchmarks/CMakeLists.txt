# The kernels' benchmarks, as one program beside the unit tests.
find_package(benchmark QUIET)
file(GLOB benchmark_files CONFIGURE_DEPENDS *.cpp)
if(benchmark_FOUND AND benchmark_files)
  add_executable(kernel_benchmarks EXCLUDE_FROM_ALL ${benchmark_files})
  set_target_properties(kernel_benchmarks PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/Tests)
  target_compile_options(kernel_benchmarks PRIVATE ${warning_flags})
  target_link_libraries(kernel_benchmarks PRIVATE halfmoon benchmark::benchmark_main)
endif()
