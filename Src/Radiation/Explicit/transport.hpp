// The explicit part of a stage, one row of cells at a time.
#pragma once

#include "Grid/stencil.hpp"
#include "Radiation/Exchange/exchange.hpp"
#include "Radiation/Explicit/face_states.hpp"
#include "Radiation/model.hpp"

namespace halfmoon::radiation {

/// A cell at the origin empties three times as fast as its width says, and one on an axis twice.
double tapering(const Axis& axis, int n);

/// Rows that the exchange will use after the transport, to be fetched meanwhile.
struct RowsToCome {
  const double* base;  ///< radiation
  const double* result;
  std::array<const double*, 2> absorber;
};

class Transport {
 public:
  Transport(const Model& model, const Mesh& mesh);

  /// Writes start + step × (rate of change of `state`) of row (j, k) into the row `updated`.
  /// Rows must come in the order of `for_each_row`: each leaves its upper fluxes to its neighbours.
  void update_row(const Field& state, const Field& start, const Field& sources, StepRows steps,
                  int j, int k, const RowsToCome& to_come, Field& updated);

  /// The mean over directions of signal speed / length, at its largest in the row just updated.
  double largest_rate(int j, int k) const;

  /// A cell's length along an axis is `length_line(axis)[i] * length_factor(axis, j, k)`.
  const double* length_line(int axis) const { return lengths_[axis].data(); }
  double length_factor(int axis, int j, int k) const;

  static std::size_t doubles_for(const Shape& shape, const Layout& layout);

 private:
  /// What a sweep along x2 or x3 keeps from one layer to the next.
  struct Carry {
    Field upper_state;
    Field flux;
    Field speed;
  };

  double* upper_state_of(int group, int axis, Index row);
  double* flux_of(int group, int axis, Index row);
  void plan_fetches(const Field& state, int group, Index row, const RowsToCome& to_come,
                    const Field& updated);
  void reconstruct(const Field& state, int group, int axis, Index row, double* upper);
  FluxDifference sweep_along_row(const Field& state, int group, Index row);
  FluxDifference sweep_across_rows(const Field& state, int group, int axis, Index row);
  void flux_below(const Field& state, int group, int axis, Index row);

  const Model& model_;
  const Mesh& mesh_;
  Stencils stencils_;
  RowContext context_;
  FaceKernel faces_;
  ClosureKernels::Flux flux_;
  std::array<Line, 3> lengths_;
  std::array<Line, 3> widths_;
  std::array<Line, 3> inverse_lengths_;  ///< for the time step
  std::array<Upcoming, 3> upcoming_{};
  Line lower_weight_;  ///< face area over cell volume, along x1
  Line upper_weight_;
  Field lower_state_;
  std::array<Carry, 3> carries_;
};

}  // namespace halfmoon::radiation
