#include "Disk/damping.hpp"

namespace halfmoon {
namespace {

/// Rises as a parabola from 0 at `start` to 1 at `edge`, and is 0 on the other side of `start`.
double ramp(double x, double start, double edge) {
  return start == edge ? 0 : square(std::max((x - start) / (edge - start), 0.0));
}

double depth_in_zones(const GridConfig& grid, const DampingConfig& zones, Position x) {
  double depth = std::max(ramp(x.x1, zones.inner, grid.edges[0].front()),
                          ramp(x.x1, zones.outer, grid.edges[0].back()));
  const std::optional<int> vertical = vertical_axis(grid);
  if (!vertical) return depth;
  const double middle = grid.geometry == Geometry::spherical ? std::acos(0.0) : 0;
  for (const bool upper : {false, true}) {
    const double edge = upper ? grid.edges[*vertical].back() : grid.edges[*vertical].front();
    if (is_midplane(grid, side_of(*vertical, upper)) || upper != (edge > middle)) continue;
    depth = std::max(depth, ramp(x[*vertical], edge + zones.height * (middle - edge), edge));
  }
  return depth;
}

}  // namespace

Damping::Damping(const OperatorContext& context)
    : mesh_(context.mesh),
      matter_(context.matter),
      phi_(azimuthal_axis(mesh_.geometry())),
      relaxes_temperature_(!context.config.radiation.enabled &&
                           !context.config.disk.cools_at_surface()),
      rates_(mesh_.shape(), 1, phi_),
      shares_(mesh_.shape(), 1, phi_) {
  const DiskConfig& disk = context.config.disk;
  for_each_cell(mesh_.interior().with(phi_, 0, 1), [&](Index ring) {
    const Position x = mesh_.centre(ring);
    rates_(0, ring) = depth_in_zones(mesh_.config(), disk.damping, x) *
                      disk.kepler_frequency(x.x1) / disk.damping.time;
  });
  if (disk.damping.target == DampingConfig::Target::initial) {
    start_ = &matter_.start();
  } else {
    means_ = rings_.emplace(mesh_, phi_).table(first_target(matter_.layout().dust_fluids + 1));
  }
}

std::int64_t Damping::memory_needed(const Config& config, const Shape& shape) {
  return config.disk.damping.target == DampingConfig::Target::initial
             ? Matter::memory_of_start(config.fluid, shape)
             : 0;
}

int Damping::first_target(int fluid) const {
  return fluid == 0 ? 0 : matter_.layout().field + GasLayout::per_dust * (fluid - 1);
}

/// The velocity's mean is by mass.
void Damping::find_means() {
  const Field& gas = matter_.gas();
  const std::vector<int> densities = matter_.layout().densities();
  for (int fluid = 0; fluid < std::ssize(densities); ++fluid) {
    const int density = densities[fluid];
    const int goal = first_target(fluid);
    for (int n = 0; n < first_target(fluid + 1) - goal; ++n) {
      const bool is_velocity = n >= GasLayout::velocity && n < GasLayout::pressure;
      rings_.value().find_means(
          [&](Index first) {
            const Pack value = load(gas, density + n, first);
            if (!is_velocity) return value;
            return value * load(gas, density, first) *
                   inverse(load(target(goal, first[1], first[2]) + first[0]));
          },
          means_, goal + n);
    }
  }
}

const double* Damping::target(int variable, int j, int k) const {
  return start_ != nullptr ? start_->row(variable, j, k) : means_.row(variable, j, k);
}

double Damping::advance(const Interval& interval) {
  const int cells = mesh_.axis(0).cells;
  for_each_row(mesh_.interior().with(phi_, 0, 1), [&](int j, int k) {
    for (int i = 0; i < cells; i += lanes)
      store(shares_.row(0, j, k) + i,
            -xsimd::expm1(-interval.length * load(rates_.row(0, j, k) + i)));
  });
  if (rings_) find_means();
  const std::vector<int> densities = matter_.layout().densities();
  for (int fluid = 0; fluid < std::ssize(densities); ++fluid)
    relax_fluid(densities[fluid], first_target(fluid), fluid == 0 && matter_.layout().thermal);
  return no_limit;
}

// Density, momentum and pressure all go the same share of the way. So with the mean as its target,
// a ring keeps its mass and angular momentum.
void Damping::relax_fluid(int density, int goal, bool thermal) {
  Field& state = matter_.gas_to_change();
  const int cells = mesh_.axis(0).cells;
  const bool keeps_temperature = thermal && !relaxes_temperature_;
  for_each_row(mesh_.interior(), [&](int j, int k) {
    const double* shares = shares_.row(0, j, k);
    const Rows fluid = rows_of(state, j, k).from(density);
    const ConstRows wanted{target(goal, j, k), fluid.pitch};
    const std::ptrdiff_t next_row = target(goal, j + (mesh_.active(1) ? 1 : 0), k) - wanted.first;
    for (int i = 0; i < cells; i += lanes) {
      const Pack share = load(shares + i);
      if (!any(share > Pack(0.0))) continue;
      const auto relax = [&](int variable, Pack part) HALFMOON_LAMBDA {
        prefetch(fluid[variable] + i + state.stride(1));
        prefetch(wanted[variable] + i + next_row);
        const Pack value = load(fluid[variable] + i);
        store(fluid[variable] + i, value + part * (load(wanted[variable] + i) - value));
      };
      const Pack before = load(fluid[GasLayout::density] + i);
      relax(GasLayout::density, share);
      const Pack after = load(fluid[GasLayout::density] + i);
      const Pack share_of_mass = share * load(wanted[GasLayout::density] + i) * inverse(after);
      for (int c = 0; c < 3; ++c) relax(GasLayout::velocity + c, share_of_mass);
      if (keeps_temperature) {
        const Pack pressure = load(fluid[GasLayout::pressure] + i);
        store(fluid[GasLayout::pressure] + i,
              pressure + pressure * (after - before) * inverse(before));
      } else if (thermal) {
        relax(GasLayout::pressure, share);
      }
    }
  });
}

}  // namespace halfmoon
