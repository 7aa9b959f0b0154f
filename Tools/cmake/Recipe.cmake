# The `halfmoon` command compiles problems itself, to spare each a CMake run. It reads the flags
# from this target, which is never built, and the rest from recipe.json.
add_executable(problem_recipe EXCLUDE_FROM_ALL Tools/cmake/problem_main.cpp)
target_link_libraries(problem_recipe PRIVATE halfmoon)

file(CONFIGURE OUTPUT recipe.json CONTENT [[
{
  "c": "@CMAKE_C_COMPILER@",
  "cxx": "@CMAKE_CXX_COMPILER@",
  "mpi": "@use_mpi@",
  "hdf5": "@use_hdf5@",
  "launcher": "@MPIEXEC_EXECUTABLE@"
}
]])
