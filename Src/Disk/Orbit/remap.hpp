// The formulas and the bookkeeping that the shift of the gas and that of the field share.
#pragma once

#include "Disk/Orbit/ring_window.hpp"
#include "Grid/reconstruction.hpp"

namespace halfmoon::orbit {

/// How far a row of rings moves: a whole number of cells, and then a fraction of one forwards.
struct Displacement {
  /// Neighbouring rings with the same whole number. A kernel takes the stretches in turn, so the
  /// lanes that it writes beyond the end of one are written again with the next.
  struct Stretch {
    int begin;
    int end;
    int cells;
  };

  /// `distances` are in cells.
  explicit Displacement(const std::vector<double>& distances)
      : fraction(distances.size() + line_doubles) {
    for (int i = 0; i < std::ssize(distances); ++i) {
      const double whole = std::floor(distances[i]);
      fraction[i] = distances[i] - whole;
      if (stretches.empty() || stretches.back().cells != whole)
        stretches.push_back({i, i, static_cast<int>(whole)});
      ++stretches.back().end;
    }
  }

  std::vector<double> fraction;
  std::vector<Stretch> stretches;
};

/// Five successive rows along the orbit, and the next.
class Neighbourhood {
 public:
  Neighbourhood(const RingWindow& window, int along, int across, bool is_parabolic)
      : rows_{window.row(along - 2, across), window.row(along - 1, across),
              window.row(along, across),     window.row(along + 1, across),
              window.row(along + 2, across), window.row(along + 3, across)},
        is_parabolic_(is_parabolic) {}

  /// `at` counts doubles from the first variable's cell 0.
  HALFMOON_INLINE Pack value(std::ptrdiff_t at) const { return load(rows_[2] + at); }

  /// The mean over the foremost `fraction` of the middle cell, less that over the whole cell
  /// (Colella & Woodward 1984, eq. 1.12).
  HALFMOON_INLINE Pack excess_ahead(std::ptrdiff_t at, Pack fraction) const {
    const reconstruction::Values<2> v{load(rows_[0] + at), load(rows_[1] + at), value(at),
                                      load(rows_[3] + at), load(rows_[4] + at)};
    prefetch(rows_[5] + at);
    if (!is_parabolic_)
      return (0.5 - 0.5 * fraction) * limiter::Mc::slope(v[2] - v[1], v[3] - v[2]);
    const reconstruction::Faces faces = reconstruction::Parabolic::even_offsets(v);
    return (1.0 - fraction) * (faces.upper - fraction * (faces.lower + faces.upper));
  }

 private:
  std::array<const double*, 6> rows_;
  bool is_parabolic_;
};

}  // namespace halfmoon::orbit
