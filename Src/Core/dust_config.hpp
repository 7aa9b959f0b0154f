// The section [Dust]: the species, how they move, and how the gas holds them.
#pragma once

#include <optional>
#include <vector>

#include "Core/radiation_config.hpp"

namespace halfmoon {

struct Config;
struct ReadyDisk;

enum class DragLaw { none, epstein, stokes_number, stopping_time };

struct DustConfig {
  struct Species {
    double dust_to_gas = 1;
    bool is_fluid = false;
    bool is_settled = false;
    /// By the law: the grains' radius times their density, the Stokes number or the stopping time,
    /// in the units of the input.
    double drag = 1;
  };

  std::vector<Species> species;
  DragLaw drag = DragLaw::none;
  std::optional<double> alpha;  ///< of the diffusion, unless it is that of the viscosity
  bool needs_star = false;

  bool has_fluids() const { return std::ranges::any_of(species, &Species::is_fluid); }
  bool has_settled() const { return std::ranges::any_of(species, &Species::is_settled); }
};

/// Needs the grid, the fluid and the radiation of `config`, and tells the last two of the dust.
DustConfig read_dust_config(Input& input, Config& config, const std::optional<ReadyDisk>& ready);

/// Whether the density stands for a surface density.
bool is_flat_disk(const GridConfig& grid);

}  // namespace halfmoon
