// Planets as a part of the step. They stand still while the fluid takes its step, and then move on.
#pragma once

#include "Disk/Planets/nearby_gas.hpp"
#include "Disk/Planets/orbits.hpp"
#include "Disk/Planets/smoothing.hpp"

namespace halfmoon {

class Planets final : public Operator {
 public:
  explicit Planets(const OperatorContext& context);

  static bool is_used(const Config& config) { return !config.disk.planets.list.empty(); }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);
  static FixedSettings fixed_settings(const Config& config);

  double advance(const Interval& interval) override;
  void begin() override;
  void continue_from_outputs(double time) override;
  SavedState saved_state() override;
  void resume(double time) override;

  std::vector<Record> records(double time, std::int64_t step) override;
  void add_statistics(Statistics& statistics) override;

 private:
  /// The planets as the gas sees them during one step, and what it does to them.
  struct Encounter {
    double time = 0;
    planets::Orbits::Planets planets;
    std::vector<PointMass> bodies;  ///< along the grid's axes; the star may follow the planets
    std::vector<Planar> pulls;      ///< on the bodies, if they were measured
  };

  void meet_gas(double time, double ahead, bool measures);
  void part_from_gas(double end, double dt);
  void exchange_with_gas(std::size_t n, double dt);
  void place_unknown_planets(double time);
  void warn_of_strays();
  std::vector<Planar> measure_pulls();
  double frame_angle(double time) const { return hooks_.frame_rotation.value_or(0) * time; }

  const DiskConfig& disk_;
  const PlanetsConfig& config_;
  const FluidHooks& hooks_;
  const Mesh& mesh_;
  Matter& matter_;
  const Reporter& reporter_;
  bool rings_wait_;  ///< for orbital advection
  bool feels_gas_;   ///< any planet, or the star

  planets::Orbits orbits_;
  planets::NearbyGas gas_;
  planets::Smoothing smoothing_;
  planets::Orbits::Planets planets_;
  std::vector<double> clocks_;  ///< the time of each planet, by which a restart knows a new one
  Encounter encounter_;
  std::vector<bool> has_strayed_;
};

}  // namespace halfmoon
