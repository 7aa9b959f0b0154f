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
  if(HDF5_FOUND AND use_mpi AND NOT HDF5_IS_PARALLEL)
    message(FATAL_ERROR
      "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial, but with MPI all ranks write to one file, "
      "which takes a parallel HDF5. Do one of these:\n"
      "  install or load a parallel HDF5 (Debian: libhdf5-openmpi-dev), or name it in HDF5_ROOT\n"
      "  -DHALFMOON_HDF5=OFF  keeps MPI and every format but dbl.h5 and flt.h5\n"
      "  -DHALFMOON_MPI=OFF   keeps HDF5, on one core\n")
  elseif(HDF5_FOUND AND (use_mpi OR NOT HDF5_IS_PARALLEL))
    set(use_hdf5 ON)
  elseif(NOT HALFMOON_HDF5 STREQUAL "AUTO")
    message(FATAL_ERROR "HALFMOON_HDF5 is ON, but no HDF5 was found that fits: it must be "
                        "parallel with MPI and serial without. Name one in HDF5_ROOT.")
  endif()
endif()

message(STATUS "Halfmoon: instruction set ${HALFMOON_ISA}, MPI ${use_mpi}, HDF5 ${use_hdf5}")
