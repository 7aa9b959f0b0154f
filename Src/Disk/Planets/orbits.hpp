// The planets' motion around the star, in the midplane and along axes that do not turn.
#pragma once

#include "Core/planet_config.hpp"
#include "Step/surroundings.hpp"

namespace halfmoon::planets {

/// Relative to the star.
struct Planet {
  Planar place{};
  Planar velocity{};
  double accreted = 0;  ///< times G
};

/// The osculating ellipse. An unbound orbit has a negative semi-major axis.
struct Elements {
  double semi_major_axis;
  double eccentricity;
};

Elements elements_of(const Planet& planet, double gm);
/// Where a planet that feels nothing but the mass `gm` is at `time`.
Planet on_kepler_orbit(const PlanetConfig& orbit, double gm, double time);

inline double length_of(Planar v) { return std::hypot(v[0], v[1]); }
inline Planar turned(Planar v, double angle) {
  return {v[0] * std::cos(angle) - v[1] * std::sin(angle),
          v[0] * std::sin(angle) + v[1] * std::cos(angle)};
}

class Orbits {
 public:
  using Planets = std::vector<Planet>;

  Orbits(PlanetsConfig config, double star_gm) : config_(std::move(config)), star_gm_(star_gm) {}

  Planets at_start() const;
  /// The share of its mass that planet `n` has gained by `time`.
  double grown(std::size_t n, double time) const;
  double gm(const Planets& planets, std::size_t n, double time) const {
    return config_.list[n].gm * grown(n, time) + planets[n].accreted;
  }
  /// The mass that planet `n` goes round. A fixed orbit keeps its period while the planet grows.
  double central_gm(const Planets& planets, std::size_t n, double time) const;
  /// The star's acceleration by the planets.
  Planar pull_on_star(const Planets& planets, double time) const;

  /// Throws if two bodies collide.
  void advance(Planets& planets, double time, double dt) const;

 private:
  bool is_fixed(std::size_t n) const {
    return config_.list[n].motion == PlanetConfig::Motion::fixed;
  }
  double fastest_frequency(const Planets& planets, double time, double dt) const;
  void drift(Planets& planets, double end, double dt) const;
  void kick(Planets& planets, double time, double dt) const;

  PlanetsConfig config_;
  double star_gm_;
};

}  // namespace halfmoon::planets
