#include "Disk/cooling.hpp"

#include <fmt/format.h>

#include "Grid/failures.hpp"
#include "Grid/packs.hpp"

namespace halfmoon {

double temperature_scale(const Problem& problem) {
  const DiskConfig& disk = problem.config.disk;
  if (disk.molecular_weight > 0) return disk.molecular_weight * problem.units.kelvin();
  return problem.gas_constant.value_or(disk.units.is_physical ? problem.units.kelvin() : 1);
}

Cooling::Cooling(const OperatorContext& context)
    : hooks_(context.problem), mesh_(context.mesh), matter_(context.matter) {
  const DiskConfig& disk = context.config.disk;
  if (hooks_.cooling_time) {
    times_ = RowTable(mesh_.shape(), 1);
  } else {
    times_ = RowTable(mesh_.shape(), 1, azimuthal_axis(mesh_.geometry()));
    for_each_cell(times_.shape().interior(), [&](Index ring) {
      const double radius = mesh_.axis(0).centre[ring[0]] / mesh_.sine_midpoint()[ring[1]];
      times_(0, ring) = disk.cooling_beta.value() / disk.kepler_frequency(radius);
    });
  }
  shares_ = times_;
  if (!hooks_.reference_temperature) {
    start_ = &matter_.start();
    return;
  }
  reference_ = Field(mesh_.shape(), 1);
  const double scale = temperature_scale(context.problem);
  parallel::attempt_together([&] {
    for_each_cell(mesh_.interior(), [&](Index cell) {
      const double temperature = hooks_.reference_temperature(mesh_.centre(cell));
      if (!(temperature > 0 && std::isfinite(temperature)))
        throw Error(fmt::format("The `reference_temperature` hook gives {} in {}.", temperature,
                                mesh_.describe(cell)));
      reference_(0, cell) = temperature / scale;
    });
  });
}

std::int64_t Cooling::memory_needed(const Config& config, const Shape& shape) {
  const bool shares_start = config.disk.damping.target == DampingConfig::Target::initial;
  return static_cast<std::int64_t>(Field::doubles_for(shape, config.disk.cooling_beta ? 0 : 2) *
                                   sizeof(double)) +
         (shares_start ? 0 : Matter::memory_of_start(config.fluid, shape));
}

void Cooling::ask_hook(double time) {
  parallel::attempt_together([&] {
    for_each_cell(mesh_.interior(), [&](Index cell) {
      const double given = hooks_.cooling_time(mesh_.centre(cell), matter_.gas_at(cell), time);
      if (!(given >= 0))
        throw Error(
            fmt::format("The `cooling_time` hook gives {} in {}.", given, mesh_.describe(cell)));
      times_(0, cell) = given;
    });
  });
}

/// Tries the hook, for `-check`.
StepEstimate Cooling::estimate_step() {
  if (hooks_.cooling_time) ask_hook(0);
  return {};
}

double Cooling::advance(const Interval& interval) {
  constexpr double complete = 100;  // e-folds
  if (hooks_.cooling_time) ask_hook(interval.start + interval.length / 2);
  const int cells = mesh_.axis(0).cells;
  for_each_row(times_.shape().interior(), [&](int j, int k) {
    for (int i = 0; i < cells; i += lanes) {
      const Pack folds = min(interval.length / load(times_.row(0, j, k) + i), Pack(complete));
      store(shares_.row(0, j, k) + i, -xsimd::expm1(-folds));
    }
  });
  Field& gas = matter_.gas_to_change();
  for_each_pack(mesh_, [&](Index first, Mask /*live*/) {
    const Pack warmth = start_ == nullptr ? load(reference_, 0, first)
                                          : load(*start_, GasLayout::pressure, first) *
                                                inverse(load(*start_, GasLayout::density, first));
    const Pack share = load(shares_.row(0, first[1], first[2]) + first[0]);
    store(gas, GasLayout::pressure, first,
          (1.0 - share) * load(gas, GasLayout::pressure, first) +
              share * warmth * load(gas, GasLayout::density, first));
  });
  return no_limit;
}

}  // namespace halfmoon
