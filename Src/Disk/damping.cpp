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
  Field& gas = matter_.gas_to_change();
  for_each_pack(mesh_, [&](Index first, Mask /*live*/) {
    const Pack share = load(shares_.row(0, first[1], first[2]) + first[0]);
    if (!any(share > Pack(0.0))) return;
    const auto wanted = [&](int variable) {
      return load(target(goal + variable, first[1], first[2]) + first[0]);
    };
    const auto relax = [&](int variable, Pack part) {
      const Pack value = load(gas, density + variable, first);
      store(gas, density + variable, first, value + part * (wanted(variable) - value));
    };
    const Pack before = load(gas, density, first);
    relax(GasLayout::density, share);
    const Pack after = load(gas, density, first);
    const Pack share_of_mass = share * wanted(GasLayout::density) * inverse(after);
    for (int c = 0; c < 3; ++c) relax(GasLayout::velocity + c, share_of_mass);
    if (thermal && relaxes_temperature_) {
      relax(GasLayout::pressure, share);
    } else if (thermal) {
      const Pack pressure = load(gas, GasLayout::pressure, first);
      store(gas, GasLayout::pressure, first,
            pressure + pressure * (after - before) * inverse(before));
    }
  });
}

}  // namespace halfmoon
