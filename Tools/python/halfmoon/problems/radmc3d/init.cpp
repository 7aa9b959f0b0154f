// A RADMC-3D model as `halfmoon equilibrium` lays it out in cells.bin, in cgs units.
#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <memory>
#include <vector>

#include "halfmoon.hpp"

namespace {

/// Values that are constant in each cell. The file holds the cell counts and the number of
/// fields as 64-bit integers, then the edges, then the fields with x1 fastest.
class Cells {
 public:
  explicit Cells(const char* path) {
    std::ifstream file(path, std::ios::binary);
    const auto counts = read<std::int64_t>(file, 4);
    for (int axis = 0; axis < 3; ++axis) edges_[axis] = read<double>(file, counts[axis] + 1);
    values_ = read<double>(file, counts[0] * counts[1] * counts[2] * counts[3]);
    if (!file) throw halfmoon::Error("cells.bin is not in the working directory, or is damaged");
  }

  double at(halfmoon::Position x, std::size_t field) const {
    std::size_t index = field;
    for (int axis = 2; axis >= 0; --axis) {
      const std::vector<double>& edges = edges_[axis];
      const auto above = std::upper_bound(edges.begin() + 1, edges.end() - 1, x[axis]);
      index = index * (edges.size() - 1) + (above - edges.begin() - 1);
    }
    return values_[index];
  }

 private:
  template <class T>
  static std::vector<T> read(std::istream& file, std::size_t count) {
    std::vector<T> values(count);
    file.read(reinterpret_cast<char*>(values.data()),
              static_cast<std::streamsize>(count * sizeof(T)));
    return values;
  }

  std::array<std::vector<double>, 3> edges_;
  std::vector<double> values_;
};

constexpr int density_field = 0;
constexpr int heating_field = 1;
constexpr int first_abundance_field = 2;
constexpr double first_guess = 20;  // K

}  // namespace

void halfmoon::setup(Problem& problem) {
  const auto cells = std::make_shared<Cells>("cells.bin");
  const Units units = problem.units;

  problem.initial = [=](Position x) {
    const double rho = cells->at(x, density_field) / units.density;
    return Gas{.rho = rho, .prs = rho * first_guess / units.kelvin()};
  };
  if (problem.parameter("SPECIES") > 1) {
    problem.dust_abundance = [=](Position x, int species) {
      return cells->at(x, first_abundance_field + species);
    };
  }
  if (problem.parameter("HEATED") > 0) {
    problem.heating = [=](Position x, double, double) {
      return cells->at(x, heating_field) * units.time() / units.pressure();
    };
  }
  const double background = problem.parameter("BACKGROUND");
  const Light sky = background > 0 ? lte(background) : Light{};
  problem.radiation_boundary = [=](const Ghost& ghost) {
    if (ghost.side != Side::x1_end) return inflow(sky);
    return outflow(std::pow(ghost.inside.x1 / ghost.x.x1, 2), sky);
  };
}
