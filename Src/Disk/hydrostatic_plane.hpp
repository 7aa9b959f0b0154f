// The balance of pressure, gravity and rotation in one (r, θ) plane, at a given temperature.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "Core/grid_config.hpp"

namespace halfmoon {

class HydrostaticPlane {
 public:
  /// One value for each cell of the whole plane, r fastest.
  using Values = std::vector<double>;
  using Potential = std::function<double(double r, double theta)>;

  /// The mass of each radial shell is taken from `density`. `sound_speed2` is p/ρ.
  HydrostaticPlane(const GridConfig& grid, Potential potential, double density_floor,
                   const Values& density, Values sound_speed2);

  int at(int i, int j) const { return j * shells_ + i; }

  /// The density that is in vertical balance, wherever it lies above the floor.
  Values balanced_density() const;
  /// Scales each shell to its mass, and applies the floor.
  void keep_masses(Values& density) const;
  /// The logarithm of a shell's mass over that which it is to keep.
  double excess(const Values& density, int i) const {
    return std::log(mass(density, i) / masses_[i]);
  }
  /// The outward acceleration that rotation must supply: ∂Φ/∂r + (∂p/∂r)/ρ.
  double inward_pull(const Values& density, int i, int j) const;

 private:
  /// The vertical line from a cell to the row before it, or to the equator.
  struct Plumb {
    int shell = 0;      ///< its foot lies at `weight` of the way from this shell to the next
    double weight = 0;  ///< negative inside the first shell
    double drop = 0;    ///< of ln p from the foot to the cell: ∫ dΦ/c²
  };

  /// The next row towards the equator, or -1 for the equator itself.
  int row_before(int j) const;
  /// The share of the radial pressure gradient that the fluid finds in a shell.
  double gradient_share(int i) const;
  Plumb plumb(int i, int j) const;
  Values march(const std::vector<Plumb>& plumbs, const std::vector<double>& midplane) const;
  double mass(const Values& density, int i, double scale = 1) const;

  const GridConfig& grid_;
  Potential potential_;
  double floor_;
  Values sound_speed2_;
  int shells_;
  int rows_;
  int northern_rows_;
  std::vector<double> radius_;
  std::vector<double> theta_;
  std::vector<double> solid_angle_;
  std::vector<double> masses_;
};

}  // namespace halfmoon
