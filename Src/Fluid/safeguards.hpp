#pragma once

#include "Fluid/model.hpp"
#include "Grid/boundaries.hpp"

namespace halfmoon::fluid {

/// What is done about cells that a stage leaves unphysical or below a floor.
class Safeguards {
 public:
  explicit Safeguards(const Model& model) : model_(model) {}

  /// The cells of these rows that are not finite, or have no positive density or pressure.
  std::vector<Index> failed_cells(const Field& state, const std::vector<Index>& rows) const;

  /// Flags failed cells for first-order HLL fluxes on all their faces. Collective; returns whether
  /// any of them, on any rank, had not had those already.
  bool flag_for_retry(const std::vector<Index>& failed, Flags& flags);

  struct Outcome {
    std::int64_t floors = 0;
    std::optional<std::string> failure;
  };
  /// Raises the cells of these rows to the floors, and reports the first that stays unphysical.
  Outcome apply_floors(const StageFields& stage, const std::vector<Index>& rows) const;

 private:
  const Model& model_;
  Field marks_;
  std::optional<Boundaries> mark_boundaries_;
};

}  // namespace halfmoon::fluid
