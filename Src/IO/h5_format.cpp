#include "IO/h5_format.hpp"

#include <fmt/format.h>

#include "Core/text.hpp"
#include "IO/cartesian.hpp"
#include "IO/container.hpp"
#include "IO/files.hpp"
#include "IO/new_file.hpp"
#include "IO/snapshot.hpp"

namespace halfmoon {
namespace {

/// More than the library's own records take for one dataset.
constexpr std::int64_t bookkeeping_bytes = 4096;

std::string step_group(int number) { return fmt::format("/Timestep_{}", number); }

std::string variable_path(int number, const std::string& name, int face_axis) {
  return fmt::format("{}/{}/{}", step_group(number), face_axis == centred ? "vars" : "stag_vars",
                     name);
}

std::string coordinate_path(Point point, int axis) {
  return fmt::format("/{}_coords/{}", point == Point::node ? "node" : "cell", "XYZ"[axis]);
}

Dataset dataset_of(std::string name, const Portion& portion, int dimensions) {
  return {std::move(name),
          {portion.whole.rend() - dimensions, portion.whole.rend()},
          portion.element_bytes};
}

Portion coordinate_portion(const Snapshot& snapshot, Point point) {
  const int extended = point == Point::node ? snapshot.dimensions : 0;
  return portion_of(snapshot.mesh, {extended > 0, extended > 1, extended > 2}, Access::write,
                    sizeof(float));
}

std::vector<std::int64_t> share_offsets(const std::function<std::vector<std::int64_t>()>& task) {
  const std::string text = from_first_rank([&] {
    std::string list;
    for (const std::int64_t offset : task()) list += fmt::format("{} ", offset);
    return list;
  });
  std::vector<std::int64_t> offsets;
  for (const std::string& word : split_words(text)) offsets.push_back(std::stoll(word));
  return offsets;
}

/// XDMF has no structured mesh of one dimension, so a line becomes 1 x 1 x N cells of no thickness.
class Xdmf {
 public:
  explicit Xdmf(const Snapshot& snapshot)
      : snapshot_(snapshot), file_(snapshot.path().substr(snapshot.path().rfind('/') + 1)) {}

  std::string text() const {
    std::string body = fmt::format("   <Time Value=\"{:12.6e}\"/>\n", snapshot_.time) + mesh();
    for (const Variable& variable : snapshot_.variables) {
      if (variable.face_axis != centred) continue;
      body += attribute(variable.name, variable_path(snapshot_.number, variable.name, centred),
                        snapshot_.value_bytes());
    }
    for (int axis = 0; axis < snapshot_.dimensions; ++axis) {
      body += attribute({"XYZ"[axis]}, coordinate_path(Point::centre, axis), sizeof(float));
    }
    return "<?xml version=\"1.0\" ?>\n<!DOCTYPE Xdmf SYSTEM \"Xdmf.dtd\" []>\n"
           "<Xdmf Version=\"2.0\">\n <Domain>\n  <Grid Name=\"node_mesh\" GridType=\"Uniform\">\n" +
           body + "  </Grid>\n </Domain>\n</Xdmf>\n";
  }

 private:
  std::string extents(Point point) const {
    const Dataset dataset =
        dataset_of("", coordinate_portion(snapshot_, point), snapshot_.dimensions);
    std::vector<std::string> words;
    for (const std::int64_t extent : dataset.extents) words.push_back(std::to_string(extent));
    return joined(words);
  }

  std::string item(const std::string& path, Point point, int bytes) const {
    return fmt::format(
        "    <DataItem Dimensions=\"{}\" NumberType=\"Float\" Precision=\"{}\" Format=\"HDF\">"
        "{}:{}</DataItem>\n",
        (point == Point::centre && snapshot_.dimensions == 1 ? "1 1 " : "") + extents(point), bytes,
        file_, path);
  }

  std::string mesh() const {
    const int dimensions = snapshot_.dimensions;
    std::string items;
    for (int axis = 0; axis < dimensions; ++axis) {
      items += item(coordinate_path(Point::node, axis), Point::node, sizeof(float));
    }
    const std::string origin = "    <DataItem Dimensions=\"2\" Format=\"XML\">0 0</DataItem>\n";
    return fmt::format(
        "   <Topology TopologyType=\"{}\" NumberOfElements=\"{}{}\"/>\n"
        "   <Geometry GeometryType=\"{}\">\n{}{}   </Geometry>\n",
        std::array{"3DRectMesh", "2DSMesh", "3DSMesh"}[dimensions - 1],
        dimensions == 1 ? "2 2 " : "", extents(Point::node),
        std::array{"VXVYVZ", "X_Y", "X_Y_Z"}[dimensions - 1], items,
        dimensions == 1 ? origin + origin : "");
  }

  std::string attribute(const std::string& name, const std::string& path, int bytes) const {
    return fmt::format(
        "   <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Cell\">\n{}   </Attribute>\n",
        name, item(path, Point::centre, bytes));
  }

  const Snapshot& snapshot_;
  std::string file_;
};

}  // namespace

void write_hdf5(const Snapshot& snapshot) {
  const Mesh& mesh = snapshot.mesh;
  std::vector<Dataset> datasets;
  std::vector<std::pair<Portion, NewFile::Bytes>> arrays;
  std::int64_t size = 0;
  const auto add = [&](const std::string& name, const Portion& portion,
                       const NewFile::Bytes& bytes) {
    datasets.push_back(dataset_of(name, portion, snapshot.dimensions));
    arrays.emplace_back(portion, bytes);
    size += portion.whole_bytes() + bookkeeping_bytes;
  };
  for (const Variable& variable : snapshot.variables) {
    const Portion portion =
        portion_of(mesh, staggering_of(variable.face_axis), Access::write, snapshot.value_bytes());
    add(variable_path(snapshot.number, variable.name, variable.face_axis), portion,
        [&variable, portion] { return bytes_of(variable, portion); });
  }
  for (const Point point : {Point::centre, Point::node}) {
    const Portion portion = coordinate_portion(snapshot, point);
    for (int axis = 0; axis < 3; ++axis) {
      add(coordinate_path(point, axis), portion, [&mesh, portion, point, axis] {
        return bytes_of<float>(portion, std::endian::native, [&](Index cell) {
          return cartesian_point(mesh, cell, point)[axis];
        });
      });
    }
  }

  NewFile file(snapshot.path());
  const std::vector<std::int64_t> offsets = share_offsets([&] {
    LocalFile(file.temporary(), Access::write).reserve(size);  // HDF5 would not name the cause.
    return create_container(file.temporary(), step_group(snapshot.number), snapshot.time, datasets);
  });
  for (std::size_t n = 0; n < arrays.size(); ++n) {
    file.place_array(offsets[n], arrays[n].first, arrays[n].second);
  }
  file.commit();
  const std::string path = snapshot.path();
  write_text_file(path.substr(0, path.rfind('.')) + ".xmf", Xdmf(snapshot).text());
}

void find_in_hdf5(const Mesh& mesh, int dimensions, int number, std::vector<StoredArray>& arrays) {
  std::vector<Dataset> datasets(arrays.size());
  std::ranges::transform(arrays, datasets.begin(), [&](const StoredArray& array) {
    return dataset_of(variable_path(number, array.name, array.face_axis),
                      portion_of(mesh, staggering_of(array.face_axis), Access::read), dimensions);
  });
  const auto offsets = share_offsets([&] { return find_datasets(arrays[0].path, datasets); });
  for (std::size_t n = 0; n < arrays.size(); ++n) arrays[n].offset = offsets[n];
}

}  // namespace halfmoon
