#include "Core/error.hpp"
#include "IO/container.hpp"

namespace halfmoon {

bool has_hdf5() { return false; }

std::vector<std::int64_t> create_container(const std::string& path,
                                           const std::string& /*step_group*/, double /*time*/,
                                           const std::vector<Dataset>& /*datasets*/) {
  throw Error("cannot write " + path + ": this program was built without HDF5");
}

std::vector<std::int64_t> find_datasets(const std::string& path,
                                        const std::vector<Dataset>& /*datasets*/) {
  throw Error("cannot read " + path + ": this program was built without HDF5");
}

}  // namespace halfmoon
