cmake_minimum_required(VERSION 3.20)
project(Halfmoon VERSION 0.1.0 LANGUAGES C CXX)

set(HALFMOON_ISA native CACHE STRING "Instruction set: native, avx512, avx2, sse2 or generic")
set(HALFMOON_MPI AUTO CACHE STRING "Use MPI: ON, OFF, or AUTO (if it is found)")
set(HALFMOON_HDF5 AUTO CACHE STRING "Use HDF5: ON, OFF, or AUTO (if it is found)")
set(HALFMOON_SANITIZE "" CACHE STRING "Value of -fsanitize=, such as address,undefined")
set(HALFMOON_MPICC "" CACHE STRING "The mpicc of the MPI to use, such as mpicc.mpich")
option(HALFMOON_WERROR "Treat warnings in Halfmoon's own code as errors" OFF)

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)
include(Tools/cmake/Toolchain.cmake)
include(Tools/cmake/Dependencies.cmake)
include(Tools/cmake/HalfmoonProblem.cmake)

# X_mpi.cpp and X_serial.cpp are alternatives, and so are X_hdf5.cpp and X_nohdf5.cpp.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS Src/*.cpp)
if(use_mpi)
  list(FILTER sources EXCLUDE REGEX "_serial\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "_mpi\\.cpp$")
endif()
if(use_hdf5)
  list(FILTER sources EXCLUDE REGEX "_nohdf5\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "_hdf5\\.cpp$")
endif()

# With these checks no pack stays in a register, and the kernels run thirty times slower.
if(HALFMOON_SANITIZE)
  file(GLOB_RECURSE kernels Src/Fluid/*.cpp Src/Dust/*.cpp Src/Grid/reconstruction_rows.cpp
    Src/Radiation/*.cpp Src/Driver/closures.cpp Src/Step/*.cpp Src/Disk/Orbit/*.cpp
    Src/Disk/Planets/nearby_gas.cpp Src/Disk/cooling.cpp Src/Disk/damping.cpp
    Src/Disk/diffusivities.cpp)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
    "-fno-sanitize-address-use-after-scope;-fno-sanitize=null,alignment")
endif()

add_library(halfmoon STATIC ${sources})
add_library(Halfmoon::halfmoon ALIAS halfmoon)
target_compile_features(halfmoon PUBLIC cxx_std_20)
target_include_directories(halfmoon PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/Src>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/halfmoon>)
target_compile_options(halfmoon PUBLIC ${code_flags} PRIVATE ${warning_flags})
target_link_options(halfmoon PUBLIC ${sanitizer_flags})
target_include_directories(halfmoon SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR}
  INTERFACE $<BUILD_INTERFACE:${XSIMD_INCLUDE_DIR}>)
target_compile_definitions(halfmoon PRIVATE HALFMOON_VERSION="${PROJECT_VERSION}")
target_link_libraries(halfmoon PUBLIC fmt::fmt)
if(use_mpi)
  target_compile_definitions(halfmoon PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(halfmoon PUBLIC MPI::MPI_C)
endif()
if(use_hdf5)
  target_link_libraries(halfmoon PUBLIC HDF5::HDF5)
endif()

include(Tools/cmake/Recipe.cmake)
include(Tools/cmake/Install.cmake)
add_subdirectory(Tools/benchmarks)
if(EXISTS ${PROJECT_SOURCE_DIR}/Tests)
  add_subdirectory(Tests)
endif()
