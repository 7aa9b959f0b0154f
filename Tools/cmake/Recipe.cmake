# The `halfmoon` command compiles problems itself, to spare each a CMake run. It reads the flags
# from this target, which is never built, and the rest from recipe.json.
add_executable(problem_recipe EXCLUDE_FROM_ALL Tools/cmake/problem_main.cpp)
target_link_libraries(problem_recipe PRIVATE halfmoon)

if(use_mpi AND NOT open_mpi AND MPI_C_LIBRARIES MATCHES "[^;]*libmpi(ch)?\\.so")
  file_mentions(mpich_with_ucx "${CMAKE_MATCH_0}" ucp_worker_progress)
endif()
if(mpich_with_ucx)
  add_library(yield_when_idle MODULE Tools/cmake/yield_when_idle.c)
  target_link_libraries(yield_when_idle PRIVATE ${CMAKE_DL_LIBS})
  add_dependencies(halfmoon yield_when_idle)
endif()

file(CONFIGURE OUTPUT recipe.json CONTENT [[
{
  "c": "@CMAKE_C_COMPILER@",
  "cxx": "@CMAKE_CXX_COMPILER@",
  "mpi": "@use_mpi@",
  "hdf5": "@use_hdf5@",
  "launcher": "@MPIEXEC_EXECUTABLE@"
}
]])
