# Finds the libraries, and sets use_mpi and use_hdf5.
# xsimd is only headers, and Debian's CMake package of it asks for a library that is not needed.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_package(fmt REQUIRED)

set(use_mpi OFF)
if(HALFMOON_MPI)
  find_package(MPI COMPONENTS C)
  if(MPI_FOUND)
    set(use_mpi ON)
  elseif(NOT HALFMOON_MPI STREQUAL "AUTO")
    message(FATAL_ERROR "HALFMOON_MPI is ON, but no MPI was found. Put mpicc on the PATH.")
  endif()
endif()

set(use_hdf5 OFF)
if(HALFMOON_HDF5)
  set(HDF5_PREFER_PARALLEL ${use_mpi})
  find_package(HDF5 COMPONENTS C)
  if(NOT HDF5_FOUND)
    set(obstacle "no HDF5 was found")
  elseif(HDF5_IS_PARALLEL AND NOT use_mpi)
    set(obstacle "the HDF5 in ${HDF5_INCLUDE_DIRS} is parallel, which needs MPI")
  else()
    set(use_hdf5 ON)
  endif()

  if(obstacle AND NOT HALFMOON_HDF5 STREQUAL "AUTO")
    message(FATAL_ERROR "HALFMOON_HDF5 is ON, but ${obstacle}. Name another in HDF5_ROOT.")
  elseif(obstacle)
    message(STATUS "Halfmoon: dbl.h5 and flt.h5 are not available, since ${obstacle}")
  elseif(use_mpi AND NOT HDF5_IS_PARALLEL)
    message(STATUS "Halfmoon: this HDF5 is serial, which will do with MPI: one rank lays out each "
                   "file, and all write their data through MPI-IO")
  endif()
endif()

message(STATUS "Halfmoon: instruction set ${HALFMOON_ISA}, MPI ${use_mpi}, HDF5 ${use_hdf5}")
