// Angular sectors, and where each group and sector lies in a field.
#pragma once

#include <array>
#include <vector>

#include "Core/coordinates.hpp"
#include "Core/radiation_config.hpp"

namespace halfmoon::radiation {

/// The directions whose cosines have the given signs. The sign is 0 along an axis that is not
/// split.
struct Sector {
  Vector sign{};

  /// The reduced flux of an isotropic field.
  double isotropic_flux(int axis) const { return sign[axis] / 2; }
  /// The same sector, with components counted from `axis`.
  Sector seen_along(int axis) const {
    return {{sign[axis], sign[(axis + 1) % 3], sign[(axis + 2) % 3]}};
  }
};

struct ClosureOptions {
  bool widened_speeds = true;
  FluxFix flux_fix = FluxFix::none;
};

/// A group holds E, F1, F2, F3 of each sector and then its extinction per length, which rides
/// along so that it reaches the ghost cells in the same message.
class Layout {
 public:
  static constexpr int moments = 4;

  Layout(int groups, int split_count, std::array<int, 3> split_axes) : groups_(groups) {
    for (int s = 0; s < (1 << split_count); ++s) {
      Sector& sector = sectors_.emplace_back();
      for (int n = 0; n < split_count; ++n)
        sector.sign[split_axes[n]] = ((s >> n) & 1) != 0 ? -1 : 1;
    }
    for (int n = 0; n < split_count; ++n) twin_bit_[split_axes[n]] = 1 << n;
  }

  int groups() const { return groups_; }
  int sectors() const { return static_cast<int>(sectors_.size()); }
  const Sector& sector(int s) const { return sectors_[s]; }
  /// The sector that a mirror across `axis` maps `s` to.
  int twin(int s, int axis) const { return s ^ twin_bit_[axis]; }

  int per_group() const { return moments * sectors() + 1; }
  int variables() const { return groups_ * per_group(); }
  int energy(int group, int s = 0) const { return group * per_group() + moments * s; }
  int flux(int group, int s, int axis) const { return energy(group, s) + 1 + axis; }
  int extinction(int group) const { return energy(group, sectors()); }

 private:
  int groups_;
  std::vector<Sector> sectors_;
  std::array<int, 3> twin_bit_{};
};

}  // namespace halfmoon::radiation
