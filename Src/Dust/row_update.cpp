#include "Dust/row_update.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Dust/drag.hpp"

namespace halfmoon::dust {
namespace {

/// Stiffer drag is no different, and its square must not overflow.
constexpr double stiffest = 1e100;
/// The gas keeps at least this share of its heat.
constexpr double least_heat = 0.1;

HALFMOON_INLINE Triple<Pack> vector_in(ConstRows rows, int first, int i) {
  return load_triple(rows[first] + i, rows.pitch);
}

/// Motion along the angles pushes away from the origin, and along θ away from the axis. The forces
/// along the angles themselves are part of the divergence.
HALFMOON_INLINE void add_curvature(const RowForces& forces, Geometry geometry,
                                   const Triple<Pack>& v, int i, Triple<Pack>& pull) {
  const Pack per_radius = load(forces.inverse_radius + i);
  const Pack orbital =
      square((geometry == Geometry::polar ? v[1] : v[2]) + forces.spin * load(forces.radius + i));
  if (geometry != Geometry::spherical) {
    pull[0] += per_radius * orbital;
    return;
  }
  pull[0] += per_radius * (orbital + square(v[1]));
  pull[1] += per_radius * forces.cotangent * orbital;
}

}  // namespace

RowUpdate::RowUpdate(const Model& model, const Divergence& divergence, const Stopping& stopping)
    : model_(model),
      divergence_(divergence),
      stopping_(stopping),
      impulses_(model.mesh.shape(), 3 * model.layout.dust_fluids),
      rates_(Field::rows(model.mesh.shape(), energy + 1)),
      conserved_(Field::rows(model.mesh.shape(), GasLayout::per_dust * model.layout.dust_fluids)),
      energy_(Field::rows(model.mesh.shape(), 1)),
      stopping_rates_(Field::rows(model.mesh.shape(), model.layout.dust_fluids)) {
  for (const DustFluid& fluid : model.fluids) species_.push_back(fluid.species);
}

[[gnu::flatten]] void RowUpdate::move(const SharedStage& stage, int fluid, const CellFluxes& fluxes,
                                      const RowForces& given, int j, int k) {
  const Rows rates = rows_of(rates_);
  divergence_.set_rates(fluxes, j, k, rates);
  const RowForces forces = given;
  const Geometry geometry = model_.mesh.geometry();
  const int first = model_.layout.dust(fluid);
  const ConstRows start = rows_of(stage.start, j, k).from(first);
  const ConstRows now = rows_of(stage.now, j, k).from(first);
  const Rows result = rows_of(conserved_).from(GasLayout::per_dust * fluid);
  double* along_orbit = rates[velocity + azimuthal_axis(geometry)];
  double* kinetic = energy_.row(0);
  const bool with_energy = model_.heats_gas;
  const double keep = stage.keep;
  const double dt = (1 - keep) * stage.dt;
  const int cells = model_.mesh.axis(0).cells;
  for (int i = 0; i < cells; i += lanes) {
    const Pack rho = load(now[density] + i);
    const Triple<Pack> v = vector_in(now, velocity, i);
    const Pack inflow = load(rates[density] + i);
    if (forces.frame_speed != nullptr)
      store(along_orbit + i, load(along_orbit + i) - inflow * load(forces.frame_speed + i));

    Triple<Pack> pull{0.0, 0.0, 0.0};
    Pack work(0.0);
    if (forces.other_pull.first != nullptr) {
      pull = vector_in(forces.other_pull, 0, i);
      work = rho * dot(v, pull);
    }
    if (forces.static_pull.first != nullptr)
      unrolled<3>([&](auto c) HALFMOON_LAMBDA { pull[c] += load(forces.static_pull[c] + i); });
    if (forces.radius != nullptr) add_curvature(forces, geometry, v, i, pull);

    const Pack old_mass = keep * load(start[density] + i);
    const Pack mass = (1 - keep) * rho;
    Pack twice_energy(0.0);
    store(result[density] + i, old_mass + mass + dt * inflow);
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const Pack old_v = load(start[velocity + c] + i);
      const Pack old_momentum = old_mass * old_v;
      const Pack momentum = mass * v[c];
      store(result[velocity + c] + i,
            old_momentum + momentum + dt * (load(rates[velocity + c] + i) + rho * pull[c]));
      if (with_energy) twice_energy += old_momentum * old_v + momentum * v[c];
    });
    if (!with_energy) continue;
    if (forces.potential != nullptr) work -= inflow * load(forces.potential + i);
    const Pack own = 0.5 * twice_energy + dt * (load(rates[energy] + i) + work);
    store(kinetic + i, fluid == 0 ? own : own + load(kinetic + i));
  }
}

// The stage has inherited a part of the last one's drag. That is taken back, and the drag since the
// start of the step is found anew. Whatever kinetic energy is then missing heats the gas, so that
// friction and colliding streams of dust both conserve the total.
template <int Fluids>
[[gnu::flatten]] bool RowUpdate::drag_with(const SharedStage& stage, int j, int k) {
  struct Fluid {
    Pack rho;
    Triple<Pack> free;  ///< the velocity without drag
    DraggedFluid<Pack> dragged;
  };
  std::array<Fluid, Fluids == 0 ? max_dust_fluids : Fluids> fluids;
  std::array<double, Fluids == 0 ? max_dust_fluids : Fluids> traces{};
  const int count = Fluids == 0 ? model_.layout.dust_fluids : Fluids;
  for (int n = 0; n < count; ++n) traces[n] = trace_share * model_.fluids[n].dust_to_gas;

  const ConstRows start = rows_of(stage.start, j, k);
  const Rows next = rows_of(stage.next, j, k);
  const ConstRows conserved = rows_of(conserved_);
  const ConstRows rates = rows_of(stopping_rates_);
  const Rows impulses = rows_of(impulses_, j, k);
  const double* kinetic = energy_.row(0);
  const int first_dust = model_.layout.dust(0);
  const double inherited = stage.keep == 0 ? 0 : 1 - stage.keep;
  const double half_reach = stage.reach / 2;
  const double pressure_per_energy = model_.problem.gamma - 1;
  const bool pushes = model_.config.fluid.dust_feedback;
  const bool heats = model_.heats_gas;
  const bool is_last = stage.is_last;
  const int cells = model_.mesh.axis(0).cells;
  Mask is_broken(false);
  for (int i = 0; i < cells; i += lanes) {
    const Pack gas_rho = load(next[density] + i);
    const Pack per_gas = pushes ? inverse(gas_rho) : Pack(0.0);
    const Triple<Pack> gas_v = vector_in(next, velocity, i);
    const Triple<Pack> gas_start = vector_in(start, velocity, i);
    Triple<Pack> gas_free = gas_v;
    for (int n = 0; n < count && inherited != 0; ++n) {
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        gas_free[c] += (inherited * per_gas) * load(impulses[3 * n + c] + i);
      });
    }

    Drag<Pack> drag;
    for (int n = 0; n < count; ++n) {
      Fluid& fluid = fluids[n];
      const ConstRows before = start.from(first_dust + GasLayout::per_dust * n);
      const ConstRows after = conserved.from(GasLayout::per_dust * n);
      fluid.rho = load(after[density] + i);
      const Pack per_rho = inverse(fluid.rho);
      Triple<Pack> slip;
      Triple<Pack> lead;
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        Pack momentum = load(after[velocity + c] + i);
        if (inherited != 0) momentum -= inherited * load(impulses[3 * n + c] + i);
        fluid.free[c] = momentum * per_rho;
        slip[c] = load(before[velocity + c] + i) - gas_start[c];
        lead[c] = (fluid.free[c] - gas_free[c]) - slip[c];
      });
      // The friction ρ/t_s is that halfway, but it acts on the mass at the end.
      const Pack z = half_reach * load(rates[n] + i) * (1.0 + load(before[density] + i) * per_rho);
      const Pack faintness = min(traces[n] * gas_rho * per_rho, Pack(1e30));
      fluid.dragged =
          drag.add(min(z + square(faintness), Pack(stiffest)), fluid.rho * per_gas, slip, lead);
    }
    drag.solve();

    Triple<Pack> taken{0.0, 0.0, 0.0};
    Pack twice_energy(0.0);
    for (int n = 0; n < count; ++n) {
      const Fluid& fluid = fluids[n];
      const Rows result = next.from(first_dust + GasLayout::per_dust * n);
      Pack speed2(0.0);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        const Pack gain = drag.gain(fluid.dragged, c);
        const Pack v = fluid.free[c] + gain;
        store(result[velocity + c] + i, v);
        if (!is_last) store(impulses[3 * n + c] + i, fluid.rho * gain);
        taken[c] += fluid.rho * gain;
        speed2 += v * v;
      });
      store(result[density] + i, fluid.rho);
      twice_energy += fluid.rho * speed2;
    }
    const Mask live = lanes_below(i, cells);
    is_broken = is_broken | (live & ~(twice_energy < Pack(1e300)));
    if (!pushes) continue;

    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const Pack v = gas_free[c] - taken[c] * per_gas;
      store(next[velocity + c] + i, v);
      if (heats) twice_energy += gas_rho * (v - gas_v[c]) * (v + gas_v[c]);
    });
    if (!heats) continue;
    const Pack pressure = load(next[GasLayout::pressure] + i);
    const Pack heated = pressure + pressure_per_energy * (load(kinetic + i) - 0.5 * twice_energy);
    const Mask is_spent = live & (heated < least_heat * pressure);
    if (any(is_spent))
      floors_ += std::llround(sum_of_lanes(select(is_spent, Pack(1.0), Pack(0.0))));
    store(next[GasLayout::pressure] + i, max(heated, least_heat * pressure));
  }
  return !any(is_broken);
}

void RowUpdate::drag(const SharedStage& stage, int j, int k) {
  stopping_.find_rates({stage.start, stage.now, stage.halfway, true}, species_, j, k,
                       rows_of(stopping_rates_));
  const bool is_finite =
      species_.size() == 1 ? drag_with<1>(stage, j, k) : drag_with<0>(stage, j, k);
  if (!is_finite) refuse(stage, j, k);
}

void RowUpdate::refuse(const SharedStage& stage, int j, int k) const {
  const int cells = model_.mesh.axis(0).cells;
  // Through the gas, one fluid spoils all the others in its cell.
  for (int i = 0; i < cells; ++i) {
    for (int n = 0; n < conserved_.variables(); ++n) {
      if (std::abs(conserved_.row(n)[i]) < 1e150) continue;
      throw Error(fmt::format(
          "The dust step failed: {} is {} in {}. Check the forces and the boundaries there.",
          model_.layout.name(model_.layout.dust(0) + n),
          stage.next(model_.layout.dust(0) + n, {i, j, k}), model_.mesh.describe({i, j, k})));
    }
  }
  throw Error(fmt::format("The dust step failed: drag gives no finite velocity in the row of {}.",
                          model_.mesh.describe({0, j, k})));
}

}  // namespace halfmoon::dust
