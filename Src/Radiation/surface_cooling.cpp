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

/// Each species by itself if they may part, and otherwise their mixture.
std::vector<OpacitySpectrum> species_of(const OperatorContext& context) {
  const RadiationConfig& config = context.config.disk.ready.value().starlit;
  const double unit = context.problem.units.opacity();
  if (context.matter.dust_profiles().variables() == 0) return {mixed_dust(config, unit)};
  std::vector<OpacitySpectrum> species;
  for (const DustSpecies& dust : config.dust) species.emplace_back(dust, config, unit);
  return species;
}

}  // namespace

SurfaceCooling::SurfaceCooling(const OperatorContext& context)
    : mesh_(context.mesh),
      matter_(context.matter),
      kelvin_(context.config.disk.molecular_weight * context.problem.units.kelvin()),
      emission_(2 * cgs::stefan_boltzmann /
                (context.problem.units.pressure() * context.problem.units.velocity) *
                (context.problem.gamma - 1) * kelvin_),
      opacities_({Band{}}, species_of(context)),
      abundances_(mesh_.shape(), matter_.dust_profiles().variables()) {
  if (opacities_.species() > 1) mixture_.emplace(std::vector{Band{}}, species_of(context));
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
  matter_.write_dust_abundances(abundances_);
  TableCursor<GroupTable> cursor;
  std::vector<Pack> columns(opacities_.species());
  for_each_pack(mesh_, [&](Index first, Mask /*live*/) {
    const Pack column = load(gas, GasLayout::density, first);
    const Pack pressure = load(gas, GasLayout::pressure, first);
    const Pack temperature = kelvin_ * pressure * inverse(column);
    cursor.move_to(temperature);
    for (int s = 0; s < opacities_.species(); ++s)
      columns[s] =
          0.5 * column * (abundances_.variables() > 0 ? load(abundances_, s, first) : Pack(1.0));
    const auto depth = [&](GroupTable::Column mean) {
      Pack sum = mean == GroupTable::extinction && mixture_ ? mixture_->excess(0, cursor, columns)
                                                            : Pack(0.0);
      for (int s = 0; s < opacities_.species(); ++s)
        sum += columns[s] * cursor.along(cursor.segment(opacities_.column(0, mean, s))).value;
      return sum;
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
