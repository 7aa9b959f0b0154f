// PLUTO's layout of an HDF5 output.
#pragma once

#include "IO/arrays.hpp"

namespace halfmoon {

/// Fills in the offsets of the arrays of output `number`, which all lie in one file. Collective.
void find_in_hdf5(const Mesh& mesh, int dimensions, int number, std::vector<StoredArray>& arrays);

}  // namespace halfmoon
