#include "Problem/radiation_hooks.hpp"

#include <cmath>

#include "Core/error.hpp"

namespace halfmoon {

Light operator+(Light a, const Light& b) {
  a.parts.insert(a.parts.end(), b.parts.begin(), b.parts.end());
  return a;
}

Light lte() { return {{Light::Part{}}}; }

Light lte(double temperature) { return {{{std::nullopt, {}, temperature}}}; }

Light beam(double energy, Vector direction, std::optional<double> temperature) {
  const double length = std::hypot(direction[0], direction[1], direction[2]);
  if (!(length > 0)) throw Error("a beam needs a direction that is not zero");
  for (double& component : direction) component *= energy / length;
  return moments(energy, direction, temperature);
}

Light moments(double energy, Vector flux, std::optional<double> temperature) {
  return {{{energy, flux, temperature}}};
}

RadiationGhost inflow(Light light) {
  return {std::move(light), RadiationGhost::Set::all_but_leaving, 1};
}

RadiationGhost outflow(double scale, std::optional<Light> sky) {
  if (!sky) return {{}, RadiationGhost::Set::none, scale};
  return {std::move(*sky), RadiationGhost::Set::only_entering, scale};
}

}  // namespace halfmoon
