// What all parts of the dust share, and none of them changes.
#pragma once

#include "Step/force_balance.hpp"
#include "Step/operator.hpp"

namespace halfmoon::dust {

/// The rows of one fluid's state, and of its fluxes and rates.
inline constexpr int density = GasLayout::density;
inline constexpr int velocity = GasLayout::velocity;
inline constexpr int energy = GasLayout::pressure;  ///< kinetic; only among fluxes and rates

/// Below this share of its dust-to-gas ratio, a fluid is a trace that goes with the gas. Its
/// velocity means nothing there, and would only shorten the step.
inline constexpr double trace_share = 1e-12;

struct Model : OperatorContext {
  explicit Model(const OperatorContext& context)
      : OperatorContext(context),
        layout(matter.layout()),
        fluids(config.fluid.dust_fluids),
        rotation(problem.frame_rotation.value_or(0)),
        heats_gas(layout.thermal && config.fluid.dust_feedback) {}

  /// Where the value of a cell was taken at the start, and so where the forces on it balance.
  Position sample_point(Index cell) const {
    return problem.sample_at_midpoints ? mesh.centre(cell) : mesh.centroid(cell);
  }
  /// From the axis.
  double radius_of(Position x) const { return std::abs(x.x1 * sine_at(mesh.geometry(), x)); }

  /// The speeds of the rings, which the faces along `axis` share. Null if those are at rest.
  const double* face_speeds(int axis, int j, int k) const {
    const std::optional<Orbit>& orbit = matter.surroundings().orbit;
    return orbit && orbit->axis == axis ? orbit->of_cells(j, k) : nullptr;
  }

  int flux_rows() const { return heats_gas ? energy + 1 : energy; }
  std::vector<int> species_of_fluids() const {
    return {layout.dust_species.begin(), layout.dust_species.begin() + layout.dust_fluids};
  }

  DustState state_of(const Field& field, int fluid, Index cell) const {
    const auto at = [&](int variable) { return field(layout.dust(fluid) + variable, cell); };
    return {at(density), {at(velocity), at(velocity + 1), at(velocity + 2)}};
  }
  /// Raises the density to a trace of that of the gas. Throws, with the name of the hook, unless
  /// the state is physical.
  void set_state(Field& field, int fluid, Index cell, const DustState& state,
                 const char* hook) const;

  const GasLayout& layout;
  const std::vector<DustFluid>& fluids;
  double rotation;
  bool heats_gas;
};

/// Gas that lies a `share` of the way from one state to another, and the dust of the second.
struct Blend {
  const Field& before;
  const Field& after;
  double share = 0;

  Gas gas(const Model& model, Index cell) const;
};

/// A prediction takes its rates at the start of the step, and the step itself in its middle.
inline Blend state_for_rates(const SharedStage& stage) {
  return stage.is_last ? Blend{stage.start, stage.now, stage.halfway}
                       : Blend{stage.start, stage.start};
}

}  // namespace halfmoon::dust
