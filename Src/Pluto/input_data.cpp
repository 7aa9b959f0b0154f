// InputData*: one array of a .dbl or .flt file, interpolated from the grid that it was written on.
#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <cstring>
#include <map>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "IO/grid_file.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

struct InputArray {
  Geometry geometry = Geometry::cartesian;
  std::array<std::vector<double>, 3> points;
  std::vector<double> values;  ///< x1 fastest
};

std::map<int, InputArray> open_arrays;

/// The points of a grid.out: midpoints, but edges along `face_axis`.
InputArray read_points(const std::string& path, int face_axis) {
  const GridFile grid = parse_grid_file(read_file(path), path);
  InputArray array{grid.geometry.value_or(session.config->grid.geometry), grid.edges};
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double>& points = array.points[axis];
    if (axis != face_axis) points = midpoints_of(points);
    if (std::ranges::adjacent_find(points, std::greater_equal{}) != points.end()) {
      throw Error(fmt::format("{}: the cells along x{} are not in rising order", path, axis + 1));
    }
  }
  return array;
}

template <class Real>
std::vector<double> read_values(const std::string& path, long offset, std::size_t count,
                                bool swap) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw Error(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  std::vector<Real> values(count);
  if (std::fseek(file.get(), offset * static_cast<long>(sizeof(Real)), SEEK_SET) != 0 ||
      std::fread(values.data(), sizeof(Real), count, file.get()) != count) {
    throw Error(fmt::format("{} does not hold the {} values of its grid after the first {}", path,
                            count, offset));
  }
  for (Real& value : values) {
    auto* bytes = reinterpret_cast<char*>(&value);
    if (swap) std::reverse(bytes, bytes + sizeof(Real));
  }
  return {values.begin(), values.end()};
}

InputArray read_array(const std::string& data, const std::string& grid, const std::string& endian,
                      long offset, int face_axis) {
  if (!data.ends_with(".dbl") && !data.ends_with(".flt")) {
    throw Error(data + " must end in .dbl or .flt, which tells its precision");
  }
  InputArray array = read_points(data_file(grid), face_axis);
  const std::size_t count =
      array.points[0].size() * array.points[1].size() * array.points[2].size();
  const bool swap = endian == (std::endian::native == std::endian::little ? "big" : "little");
  array.values = data.ends_with(".dbl") ? read_values<double>(data_file(data), offset, count, swap)
                                        : read_values<float>(data_file(data), offset, count, swap);
  return array;
}

/// A point in other coordinates, by way of (R, φ, z). Cylindrical grids lie in the plane φ = 0.
Position converted(Position x, Geometry from, Geometry to) {
  if (from == to) return x;
  if (from == Geometry::cartesian) {
    const double phi = std::atan2(x.x2, x.x1);
    x = {std::hypot(x.x1, x.x2), phi < 0 ? phi + 2 * M_PI : phi, x.x3};
  }
  if (from == Geometry::cylindrical) x = {x.x1, 0, x.x2};
  if (from == Geometry::spherical) x = {x.x1 * std::sin(x.x2), x.x3, x.x1 * std::cos(x.x2)};
  const auto [radius, phi, z] = x;
  if (to == Geometry::cartesian) return {radius * std::cos(phi), radius * std::sin(phi), z};
  if (to == Geometry::cylindrical) return {radius, z, phi};
  if (to == Geometry::spherical) return {std::hypot(radius, z), std::atan2(radius, z), phi};
  return x;
}

/// Linear in each direction, and constant beyond the outermost points.
double interpolate(const InputArray& array, Position x) {
  Box corners;
  Vector weights{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double>& points = array.points[axis];
    const auto above = static_cast<int>(std::ranges::upper_bound(points, x[axis]) - points.begin());
    const int below = std::max(above - 1, 0);
    const bool between = above > 0 && above < std::ssize(points);
    corners = corners.with(axis, below, below + (between ? 2 : 1));
    if (between) weights[axis] = (x[axis] - points[below]) / (points[above] - points[below]);
  }
  double sum = 0;
  for_each_cell(corners, [&](Index corner) {
    double weight = 1;
    std::size_t index = 0;
    for (int axis = 2; axis >= 0; --axis) {
      weight *= corner[axis] == corners.begin[axis] ? 1 - weights[axis] : weights[axis];
      index = index * array.points[axis].size() + corner[axis];
    }
    sum += weight * array.values[index];
  });
  return sum;
}

const InputArray& open_array(int id) {
  const auto found = open_arrays.find(id);
  if (found == open_arrays.end()) throw Error(fmt::format("no InputData array {} is open", id));
  return found->second;
}

}  // namespace
}  // namespace halfmoon::pluto

namespace pluto = halfmoon::pluto;

int InputDataOpen(const char* data, const char* grid, const char* endian, long offset, int vpos) {
  int id = 0;
  while (pluto::open_arrays.contains(id)) ++id;
  try {
    pluto::open_arrays[id] = pluto::read_array(data, grid, endian, offset, vpos - 1);
  } catch (const halfmoon::Error& error) {
    throw halfmoon::Error(std::string("InputDataOpen(): ") + error.what());
  }
  return id;
}

double InputDataInterpolate(int id, double x1, double x2, double x3) {
  const pluto::InputArray& array = pluto::open_array(id);
  const halfmoon::Geometry geometry = pluto::session.config->grid.geometry;
  return pluto::interpolate(array, pluto::converted({x1, x2, x3}, geometry, array.geometry));
}

void InputDataGridSize(int id, int* size) {
  for (const auto& points : pluto::open_array(id).points) *size++ = static_cast<int>(points.size());
}

void InputDataClose(int id) { pluto::open_arrays.erase(id); }

namespace {

/// Up to PLUTO 4.2: the variables of the one set, and their open arrays.
struct InputSet {
  std::string grid;
  std::vector<int> variables;
  std::vector<int> arrays;
} input_set;

}  // namespace

void halfmoon_input_free() {
  for (const int id : std::exchange(input_set.arrays, {})) InputDataClose(id);
}

void halfmoon_input_set(const char* grid, const int* variables) {
  halfmoon_input_free();
  input_set = {grid};
  for (; *variables >= 0; ++variables) input_set.variables.push_back(*variables);
}

void halfmoon_input_read(const char* data, const char* endian) {
  if (input_set.variables.empty())
    throw halfmoon::Error("InputDataRead() needs an InputDataSet() before it");
  halfmoon_input_free();
  for (long offset = 0; input_set.arrays.size() < input_set.variables.size();) {
    input_set.arrays.push_back(InputDataOpen(data, input_set.grid.c_str(), endian, offset, 0));
    offset += std::ssize(pluto::open_array(input_set.arrays.back()).values);
  }
}

void halfmoon_input_interpolate(double* v, double x1, double x2, double x3) {
  if (input_set.arrays.empty())
    throw halfmoon::Error("InputDataInterpolate() needs an InputDataRead() before it");
  for (std::size_t n = 0; n < input_set.arrays.size(); ++n)
    v[input_set.variables[n]] = InputDataInterpolate(input_set.arrays[n], x1, x2, x3);
}
