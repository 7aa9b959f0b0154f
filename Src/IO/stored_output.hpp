// Reads back a dbl or dbl.h5 output, whether Halfmoon or PLUTO wrote it. All calls are collective.
#pragma once

#include "IO/arrays.hpp"
#include "IO/output_index.hpp"

namespace halfmoon {

/// The arrays that `line` lists, without looking at the disk; those of HDF5 lack their offsets.
std::vector<StoredArray> list_arrays(const Mesh& mesh, const std::string& folder, Format format,
                                     const IndexLine& line);

/// Finds those arrays on the disk. Throws if a file is truncated or is for another grid.
std::vector<StoredArray> find_arrays(const Mesh& mesh, int dimensions, const std::string& folder,
                                     Format format, const IndexLine& line);

/// The index has seven digits of time and dt. PLUTO keeps all of them in restart.out.
std::optional<Clock> exact_clock(const std::string& folder, const IndexLine& line);

}  // namespace halfmoon
