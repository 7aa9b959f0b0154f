#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <utility>

#include "Core/error.hpp"
#include "IO/container.hpp"

namespace halfmoon {
namespace {

/// Holds the message for whatever fails in one file.
struct Checker {
  std::string failure;

  template <class Status>
  Status operator()(Status status) const {
    if (status < 0) throw Error(failure);
    return status;
  }
};

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  hid_t operator*() const { return id_; }
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_;
};

hid_t file_access_list() {
  H5dont_atexit();  // Its clean-up crashes on a file that could not be closed.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const hid_t list = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_alignment(list, 1, sizeof(double));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  H5Pset_file_locking(list, false, true);  // Many cluster file systems have no locks.
#endif
  return list;
}

hid_t type_of(const Dataset& dataset) {
  return dataset.value_bytes == sizeof(double) ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT;
}

void make_groups(hid_t file, const std::string& name, const Checker& check) {
  const Handle options(H5Pcreate(H5P_GROUP_CREATE));
  H5Pset_obj_track_times(*options, false);
  for (std::size_t end = name.find('/', 1); end != std::string::npos;
       end = name.find('/', end + 1)) {
    const std::string group = name.substr(0, end);
    if (check(H5Lexists(file, group.c_str(), H5P_DEFAULT)) > 0) continue;
    H5Gclose(check(H5Gcreate2(file, group.c_str(), H5P_DEFAULT, *options, H5P_DEFAULT)));
  }
}

std::int64_t make_dataset(hid_t file, const Dataset& dataset, const Checker& check) {
  const std::vector<hsize_t> extents(dataset.extents.begin(), dataset.extents.end());
  const Handle space(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
  const Handle options(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(*options, false);
  H5Pset_alloc_time(*options, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(*options, H5D_FILL_TIME_NEVER);
  const Handle created(check(H5Dcreate2(file, dataset.name.c_str(), type_of(dataset), *space,
                                        H5P_DEFAULT, *options, H5P_DEFAULT)));
  return check(static_cast<std::int64_t>(H5Dget_offset(*created)));
}

void add_attributes(hid_t file, const std::string& step_group, double time, const Checker& check) {
  const auto add = [&](const std::string& group, const char* name, hid_t type, hid_t space,
                       const void* value) {
    const Handle attribute(check(H5Acreate_by_name(file, group.c_str(), name, type, space,
                                                   H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
    check(H5Awrite(*attribute, type, value));
  };
  add(step_group, "Time", H5T_NATIVE_DOUBLE, *Handle(H5Screate(H5S_SCALAR)), &time);

  const hsize_t axes = 3;
  const Handle text(H5Tcopy(H5T_C_S1));
  H5Tset_size(*text, 15);
  H5Tset_strpad(*text, H5T_STR_SPACEPAD);
  add(step_group + "/vars", "coords", *text, *Handle(H5Screate_simple(1, &axes, nullptr)),
      "/cell_coords/X /cell_coords/Y /cell_coords/Z ");
}

std::int64_t find_dataset(hid_t file, const std::string& path, const Dataset& dataset) {
  const auto refuse = [&](const char* cause) {
    return Error(fmt::format("{}: the dataset {} {}", path, dataset.name, cause));
  };
  const Handle found(H5Dopen2(file, dataset.name.c_str(), H5P_DEFAULT));
  if (*found < 0) throw refuse("is missing");
  const Handle type(H5Dget_type(*found));
  if (H5Tget_size(*type) == sizeof(float)) throw refuse("is in single precision");
  if (H5Tequal(*type, type_of(dataset)) <= 0) throw refuse("does not hold this machine's doubles");

  const Handle space(H5Dget_space(*found));
  std::vector<hsize_t> extents(std::max(H5Sget_simple_extent_ndims(*space), 0));
  H5Sget_simple_extent_dims(*space, extents.data(), nullptr);
  if (extents != std::vector<hsize_t>(dataset.extents.begin(), dataset.extents.end())) {
    throw refuse("does not have the shape of this grid");
  }
  const haddr_t offset = H5Dget_offset(*found);
  if (offset == HADDR_UNDEF)
    throw refuse("is chunked or compressed; undo that with h5repack -l CONTI");
  return static_cast<std::int64_t>(offset);
}

}  // namespace

bool has_hdf5() { return true; }

std::vector<std::int64_t> create_container(const std::string& path, const std::string& step_group,
                                           double time, const std::vector<Dataset>& datasets) {
  const Checker check{"cannot write " + path + ": HDF5 failed; is the disk full?"};
  const Handle access(file_access_list());
  Handle file(check(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access)));
  make_groups(*file, step_group + "/vars/", check);
  add_attributes(*file, step_group, time, check);
  std::vector<std::int64_t> offsets;
  for (const Dataset& dataset : datasets) {
    make_groups(*file, dataset.name, check);
    offsets.push_back(make_dataset(*file, dataset, check));
  }
  check(H5Fclose(file.release()));
  return offsets;
}

std::vector<std::int64_t> find_datasets(const std::string& path,
                                        const std::vector<Dataset>& datasets) {
  const Checker check{path + " is truncated or corrupt, or is no HDF5 file"};
  const Handle access(file_access_list());
  const Handle file(check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *access)));
  std::vector<std::int64_t> offsets(datasets.size());
  std::ranges::transform(datasets, offsets.begin(), [&](const Dataset& dataset) {
    return find_dataset(*file, path, dataset);
  });
  return offsets;
}

}  // namespace halfmoon
