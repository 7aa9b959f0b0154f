#include "Radiation/surface_cooling.hpp"

#include <numbers>
#include <set>

#include "Grid/packs.hpp"
#include "Radiation/Opacity/table_cursor.hpp"

namespace halfmoon {
namespace {

using namespace radiation;

/// The spectrum of all species together, since their Rosseland means do not add up.
OpacitySpectrum mixed_dust(const RadiationConfig& config, double unit) {
  std::set<double> frequencies;
  for (const DustSpecies& dust : config.dust)
    frequencies.insert(dust.table.frequency.begin(), dust.table.frequency.end());
  const std::vector<double> zeros(frequencies.size());
  DustSpecies mixture{"", {{frequencies.begin(), frequencies.end()}, zeros, zeros, zeros}, 1};
  for (const DustSpecies& dust : config.dust) {
    const OpacitySpectrum spectrum(dust, config, 1);
    for (std::size_t n = 0; n < zeros.size(); ++n) {
      const Opacity opacity = spectrum.at(mixture.table.frequency[n]);
      mixture.table.absorption[n] += opacity.absorption;
      mixture.table.scattering[n] += opacity.scattering;
    }
  }
  return {mixture, config, unit};
}

}  // namespace

SurfaceCooling::SurfaceCooling(const OperatorContext& context)
    : mesh_(context.mesh),
      matter_(context.matter),
      kelvin_(context.config.disk.molecular_weight * context.problem.units.kelvin()),
      emission_(2 * cgs::stefan_boltzmann /
                (context.problem.units.pressure() * context.problem.units.velocity) *
                (context.problem.gamma - 1) * kelvin_),
      opacities_({Band{}}, {mixed_dust(context.config.disk.ready.value().starlit,
                                       context.problem.units.opacity())}) {
  const DiskProfile& profile = context.config.disk.ready.value().profile;
  const Axis& radius = mesh_.axis(0);
  irradiated_ = Line(radius.cells, [&](int i) {
    return profile.temperature(radius.centroid[std::clamp(i, 0, radius.cells - 1)] *
                               context.problem.units.length);
  });
}

// T - T_irr decays at the rate that it has at the start of the step.
double SurfaceCooling::advance(const Interval& interval) {
  Field& gas = matter_.gas_to_change();
  TableCursor<GroupTable> cursor;
  for_each_pack(mesh_, [&](Index first, Mask /*live*/) {
    const Pack column = load(gas, GasLayout::density, first);
    const Pack pressure = load(gas, GasLayout::pressure, first);
    const Pack temperature = kelvin_ * pressure * inverse(column);
    cursor.move_to(temperature);
    const auto depth = [&](GroupTable::Column mean) {
      return 0.5 * column * cursor.along(cursor.segment(opacities_.column(0, mean))).value;
    };
    const Pack effective_depth = 3.0 / 8.0 * depth(GroupTable::extinction) +
                                 std::numbers::sqrt3 / 4 +
                                 0.25 * inverse(max(depth(GroupTable::absorption), Pack(1e-100)));
    const Pack lit = load(irradiated_.data() + first[0]);
    const Pack rate = emission_ * (temperature + lit) * (square(temperature) + square(lit)) *
                      inverse(effective_depth * column);
    const Pack share = -xsimd::expm1(-interval.length * rate);
    store(gas, GasLayout::pressure, first, pressure + share * (lit * column / kelvin_ - pressure));
  });
  return no_limit;
}

}  // namespace halfmoon
