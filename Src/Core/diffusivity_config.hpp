// The keys that give the magnetic diffusivities, in the units of the input.
#pragma once

#include <array>
#include <optional>
#include <vector>

namespace halfmoon {

struct Config;
struct Input;

/// Natural logarithms, in cgs.
struct DiffusivityTable {
  std::vector<double> densities;
  std::vector<double> temperatures;
  /// η_Ohm, and η_ambipolar/B². The temperature runs fastest.
  std::array<std::vector<double>, 2> values;
};

struct DiffusivityConfig {
  std::optional<double> ohmic;
  std::optional<double> elsasser;
  std::optional<DiffusivityTable> table;
  std::optional<double> cap;
};

/// Needs the grid, the fluid and the radiation of `config`.
DiffusivityConfig read_diffusivity_config(Input& input, const Config& config);

}  // namespace halfmoon
