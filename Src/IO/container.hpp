// All that the code needs of HDF5. The datasets are contiguous, as PyPLUTO needs them, so one rank
// lays the file out with the library, and then all ranks move the values as in any other format.
// That gives the same bytes on any number of ranks, and one path on which a write can fail.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace halfmoon {

struct Dataset {
  std::string name;                   ///< such as "/Timestep_3/vars/rho"
  std::vector<std::int64_t> extents;  ///< slowest first
  int value_bytes = sizeof(double);
};

bool has_hdf5();

/// Creates the file, with `time` as an attribute of the group `step_group`, and returns where the
/// values of each dataset belong. For one rank.
std::vector<std::int64_t> create_container(const std::string& path, const std::string& step_group,
                                           double time, const std::vector<Dataset>& datasets);

/// Where the values of each dataset lie. Throws if one is not as described. For one rank.
std::vector<std::int64_t> find_datasets(const std::string& path,
                                        const std::vector<Dataset>& datasets);

}  // namespace halfmoon
