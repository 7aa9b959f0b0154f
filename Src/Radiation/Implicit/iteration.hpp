// One round of the implicit solver: a sweep, its correction by diffusion, and Anderson's mixing.
#pragma once

#include "Grid/error_norms.hpp"
#include "Radiation/Implicit/anderson.hpp"
#include "Radiation/Implicit/diffusion.hpp"
#include "Radiation/Implicit/ray_correction.hpp"

namespace halfmoon::radiation {

/// The size of a round's correction, relative to the temperature or to the fourth root of the
/// light's energy, whichever is larger. It counts as at most 1 in a cell.
struct Correction {
  double mean = 1;
  double largest = 1;
  double mean_change = 1;  ///< since the iteration began, measured in the same way
  bool is_finite = true;

  double excess(double tolerance) const { return ErrorNorms{mean, largest, ""}.excess(tolerance); }
};

/// All members but `iterate` are collective.
class Iteration {
 public:
  explicit Iteration(GridState& state);

  static std::size_t doubles_for(const Shape& shape, const Layout& layout);

  /// Starts from the state, for a step of 1/(c `inertia`) or, with 0, for equilibrium.
  void begin(double inertia);
  /// Asks the problem what light enters the domain.
  void refresh_sides(double time) { open_sides_.refresh(time); }
  /// Sweeps, traces the rays if the run has any and `renews_rays`, and corrects. Throws if a hook
  /// has failed.
  Correction improve(bool renews_rays);
  /// Between two rounds.
  void mix(const Correction& correction);
  /// Before a round that solves another problem than those before it.
  void forget() { anderson_.forget(); }
  /// The cell with the largest correction.
  std::string worst_cell() const;

  Iterate& iterate() { return iterate_; }
  Diffusion& diffusion() { return diffusion_; }
  const std::optional<RayCorrection>& rays() const { return rays_; }

 private:
  Correction correct(double faint);

  Iterate iterate_;
  std::unique_ptr<Optics> optics_;
  OpenSides open_sides_;
  Sweep sweep_;
  Diffusion diffusion_;
  Anderson anderson_;
  std::optional<RayCorrection> rays_;
};

}  // namespace halfmoon::radiation
