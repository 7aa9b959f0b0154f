// Legacy VTK files, whose binary parts are big-endian.
#include <fmt/format.h>

#include "IO/arrays.hpp"
#include "IO/cartesian.hpp"
#include "IO/new_file.hpp"
#include "IO/snapshot.hpp"

namespace halfmoon {
namespace {

template <class Real>
std::string big_endian(const std::vector<double>& values) {
  std::string bytes(values.size() * sizeof(Real), 0);
  char* target = bytes.data();
  for (const double value : values) put_bytes(target, static_cast<Real>(value), std::endian::big);
  return bytes;
}

void add_triples(NewFile& file, const Mesh& mesh, const Staggering& staggering,
                 const std::function<Vector(Index)>& vector_at) {
  const Portion portion = portion_of(mesh, staggering, Access::write, 3 * sizeof(float));
  file.add_array(portion, [portion, vector_at] {
    std::string bytes(portion.my_bytes(), 0);
    char* target = bytes.data();
    for_each_cell(local_box(portion), [&](Index cell) {
      for (const double x : vector_at(cell))
        put_bytes(target, static_cast<float>(x), std::endian::big);
    });
    return bytes;
  });
}

void add_mesh(NewFile& file, const Snapshot& snapshot) {
  const Mesh& mesh = snapshot.mesh;
  const GridConfig& grid = mesh.config();
  const bool curved = grid.geometry == Geometry::polar || grid.geometry == Geometry::spherical;
  file.add_text(
      fmt::format("# vtk DataFile Version 2.0\nHalfmoon VTK Data{}\nBINARY\nDATASET {}_GRID\n",
                  snapshot.options().cgs ? " (rho, v, prs and B in cgs)" : "",
                  curved ? "STRUCTURED" : "RECTILINEAR"));
  if (snapshot.output.vtk_time) {
    file.add_text("FIELD FieldData 1\nTIME 1 1 double\n" + big_endian<double>({snapshot.time}) +
                  "\n");
  }
  const Index nodes = portion_of(mesh, grid.active, Access::write).whole;
  file.add_text(fmt::format("DIMENSIONS {} {} {}\n", nodes[0], nodes[1], nodes[2]));
  if (curved) {
    file.add_text(fmt::format("POINTS {} float\n", Box{{0, 0, 0}, nodes}.size()));
    add_triples(file, mesh, grid.active,
                [&mesh](Index cell) { return cartesian_point(mesh, cell, Point::node); });
  }
  for (int axis = 0; axis < 3 && !curved; ++axis) {
    const std::vector<double> flat{axis == 1 ? grid.edges[1][0] : 0};
    file.add_text(
        fmt::format("{}{}_COORDINATES {} float\n", axis > 0 ? "\n" : "", "XYZ"[axis], nodes[axis]));
    file.add_text(big_endian<float>(grid.active[axis] ? grid.edges[axis] : flat));
  }
  file.add_text(fmt::format("\nCELL_DATA {}\n", mesh.domain().size()));
}

/// A scalar, or the components of a vector along the active directions.
struct Attribute {
  std::string name;
  std::string stem;  ///< of its own file
  std::vector<Variable> components;
  bool is_vector = false;
};

/// Takes the components of a vector out of `scalars`, if they are all there.
std::vector<Variable> take_components(const Mesh& mesh, char letter,
                                      std::vector<Variable>& scalars) {
  std::vector<Variable> components;
  std::vector<Variable> rest = scalars;
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    const auto found =
        std::ranges::find(rest, fmt::format("{}x{}", letter, axis + 1), &Variable::name);
    if (found == rest.end()) return {};
    components.push_back(*found);
    rest.erase(found);
  }
  scalars = rest;
  return components;
}

std::vector<Attribute> attributes_of(const Snapshot& snapshot) {
  std::vector<Attribute> attributes;
  std::vector<Variable> scalars = snapshot.variables;
  const auto add_vector = [&](char letter, const char* name, const char* stem) {
    const std::vector<Variable> components = take_components(snapshot.mesh, letter, scalars);
    if (components.empty()) return;
    attributes.push_back(
        {fmt::format("{}D_{}", snapshot.dimensions, name), stem, components, true});
  };
  if (snapshot.output.vtk_vectors) {
    add_vector('v', "Velocity_Field", "vfield");
    add_vector('B', "Magnetic_Field", "bfield");
  }
  for (const Variable& scalar : scalars) attributes.push_back({scalar.name, scalar.name, {scalar}});
  return attributes;
}

void add_attribute(NewFile& file, const Snapshot& snapshot, const Attribute& attribute) {
  const Mesh& mesh = snapshot.mesh;
  const double scale = snapshot.scale(attribute.components[0].name);
  if (!attribute.is_vector) {
    const Portion portion = portion_of(mesh, {}, Access::write, sizeof(float));
    file.add_text(fmt::format("\nSCALARS {} float\nLOOKUP_TABLE default\n", attribute.name));
    file.add_array(portion, [&attribute, portion, scale] {
      return bytes_of(attribute.components[0], portion, scale, std::endian::big);
    });
    return;
  }
  file.add_text(fmt::format("\nVECTORS {} float\n", attribute.name));
  add_triples(file, mesh, {}, [&attribute, &mesh, scale](Index cell) {
    Vector vector{};
    for (const Variable& component : attribute.components) {
      vector[component.name.back() - '1'] = scale * (*component.field)(component.index, cell);
    }
    return cartesian_vector(mesh, grid_point(mesh, cell, Point::centre), vector);
  });
}

}  // namespace

void write_vtk(const Snapshot& snapshot) {
  const auto write = [&](const std::string& stem, std::span<const Attribute> attributes) {
    NewFile file(snapshot.path(stem));
    add_mesh(file, snapshot);
    for (const Attribute& attribute : attributes) add_attribute(file, snapshot, attribute);
    file.commit();
  };
  const std::vector<Attribute> attributes = attributes_of(snapshot);
  if (!snapshot.options().multiple_files) {
    write("data", attributes);
    return;
  }
  for (const Attribute& attribute : attributes) write(attribute.stem, {&attribute, 1});
}

}  // namespace halfmoon
