#include "Fluid/Cooling/cooling_laws.hpp"

namespace halfmoon::fluid {
namespace {

constexpr double hydrogen_mass = 1.6733e-24;
/// Λ over √T, in cgs.
constexpr double bremsstrahlung = 2e-27;
// Atomic weights.
constexpr double of_hydrogen = 1.008;
constexpr double of_helium = 4.004;
constexpr double of_metals = 30;

}  // namespace

PowerLaw::PowerLaw(const Units& units, double gamma)
    : constant_(
          bremsstrahlung * (gamma - 1) * units.length * units.density /
          (square(units.velocity) * std::pow(hydrogen_mass / 2, 1.5) * std::sqrt(cgs::boltzmann))) {
}

double ionised_molecular_weight(double hydrogen, double helium) {
  return 1 / (2 * hydrogen / of_hydrogen + 3 * helium / of_helium +
              (1 + of_metals / 2) * (1 - hydrogen - helium) / of_metals);
}

TabulatedLaw::TabulatedLaw(const CoolingConfig& table, const Units& units, double hydrogen,
                           double helium)
    : table_(table) {
  const double atoms = units.density * hydrogen / (cgs::amu * of_hydrogen);
  const double metals_per_atom = (1 - hydrogen - helium) / of_metals * of_hydrogen / hydrogen;
  factor_ = square(atoms) * (1 + of_metals * metals_per_atom / 2) * units.time() / units.pressure();
}

double TabulatedLaw::losses_at(double temperature) const {
  const std::vector<double>& nodes = table_.temperatures;
  const auto above = std::ranges::upper_bound(nodes, temperature) - nodes.begin();
  if (above == 0 || above == std::ssize(nodes)) return 0;
  return std::lerp(table_.losses[above - 1], table_.losses[above],
                   (temperature - nodes[above - 1]) / (nodes[above] - nodes[above - 1]));
}

Pack TabulatedLaw::power(Pack rho, Pack temperature, double least) const {
  LaneValues values = lanes_of(temperature);
  for (double& value : values) value = losses_at(value);
  const Pack fourth = square(square(min(temperature / std::max(least, tiny), Pack(1.4))));
  const Pack decay = xsimd::exp(-fourth * square(fourth));
  const Pack fading = 1.0 - 2.0 * decay / (1.0 + square(decay));  // 1 - sech (T/T_least)¹²
  return factor_ * square(rho) * load(values.data()) * fading;
}

}  // namespace halfmoon::fluid
