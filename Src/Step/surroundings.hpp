// What other operators tell the fluid: how its rings are carried round, what pulls on it, and
// what rides in it.
#pragma once

#include <optional>
#include <vector>

#include "Core/simd.hpp"
#include "Core/triple.hpp"
#include "Grid/mesh.hpp"
#include "Grid/row_table.hpp"
#include "Grid/rows.hpp"
#include "Step/passenger.hpp"

namespace halfmoon {
namespace fluid {
class Flags;
}

/// The part of the velocity that orbital advection takes care of. The gas keeps its whole velocity.
struct Orbit {
  int axis = 1;
  RowTable speed;  ///< of each ring, ghosts included

  const double* of_cells(int j, int k) const { return speed.row(0, j, k); }
  /// On a pack of lower faces along `normal`. The fluid and the shift must agree on it.
  HALFMOON_INLINE Pack of_faces(int normal, Index first) const {
    const Index below = shifted(first, normal, -1);
    return 0.5 * (load(of_cells(below[1], below[2]) + below[0]) +
                  load(of_cells(first[1], first[2]) + first[0]));
  }
};

/// In the midplane, along the grid's x and y, with x at φ = 0.
using Planar = std::array<double, 2>;

/// It has the potential -GM/√(d² + ε²), with ε the smoothing.
struct PointMass {
  double gm = 0;
  Planar place{};
  double smoothing = 0;
};

struct Surroundings {
  std::optional<Orbit> orbit;
  std::vector<PointMass> masses;
  Planar uniform_pull{};  ///< the opposite of the star's acceleration
  Passenger* passenger = nullptr;
  /// The fluid leaves these two for the operators of its own folder.
  fluid::Flags* flags = nullptr;
  Field background;  ///< see Fluid/Magnetic/background.hpp
};

/// A row of cells of a polar or spherical grid, with vectors in its directions R, φ and z.
class RowFrame {
 public:
  RowFrame(const Mesh& mesh, int j, int k)
      : radius_(mesh.axis(0).centre.data()), spherical_(mesh.geometry() == Geometry::spherical) {
    const double phi = spherical_ ? mesh.axis(2).centre[k] : mesh.axis(1).centre[j];
    turn_ = {std::cos(phi), std::sin(phi)};
    if (spherical_) {
      sine_ = std::sin(mesh.axis(1).centre[j]);
      cosine_ = std::cos(mesh.axis(1).centre[j]);
    } else if (mesh.active(2)) {
      height_ = mesh.axis(2).centre[k];
    }
  }

  Planar from_grid(Planar v) const {
    return {v[0] * turn_[0] + v[1] * turn_[1], v[1] * turn_[0] - v[0] * turn_[1]};
  }
  HALFMOON_INLINE std::array<Pack, 2> to_grid(Pack outward, Pack forward) const {
    return {outward * turn_[0] - forward * turn_[1], outward * turn_[1] + forward * turn_[0]};
  }

  /// From the pack of cells at `i` to a place in this frame.
  HALFMOON_INLINE Triple<Pack> way_to(Planar place, int i) const {
    const Pack r = load(radius_ + i);
    return {place[0] - r * sine_, Pack(place[1]), -(r * cosine_ + height_)};
  }

  /// The components along x1, x2 and x3.
  HALFMOON_INLINE Triple<Pack> components(const Triple<Pack>& v) const {
    if (!spherical_) return v;
    return {v[0] * sine_ + v[2] * cosine_, v[0] * cosine_ - v[2] * sine_, v[1]};
  }
  HALFMOON_INLINE Triple<Pack> from_components(const Triple<Pack>& v) const {
    if (!spherical_) return v;
    return {v[0] * sine_ + v[1] * cosine_, v[2], v[0] * cosine_ - v[1] * sine_};
  }

 private:
  const double* radius_;
  bool spherical_;
  Planar turn_{};
  double sine_ = 1;
  double cosine_ = 0;
  double height_ = 0;
};

/// The pull of a point mass at the end of `way` is GM times this times the way: (d² + ε²)^(-3/2).
HALFMOON_INLINE Pack smoothed_inverse_cube(const Triple<Pack>& way, double smoothing) {
  const Pack nearness = inverse_sqrt(dot(way, way) + smoothing * smoothing);
  return nearness * nearness * nearness;
}

/// Writes the acceleration of row (j, k) by the masses and the uniform pull. It is taken at the
/// cells' midpoints, where the planets also feel the gas.
void find_pull_of_masses(const Surroundings& surroundings, const Mesh& mesh, int j, int k,
                         Rows pull);

}  // namespace halfmoon
