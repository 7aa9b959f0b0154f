// COOLING: the losses of optically thin, ionised gas.
#pragma once

#include <vector>

namespace halfmoon {

struct Input;

struct CoolingConfig {
  enum class Law { none, power_law, tabulated };

  Law law = Law::none;
  /// The table: T in K, and Λ in erg cm³/s. It is empty if there is no such file.
  std::vector<double> temperatures;
  std::vector<double> losses;
  double hydrogen = 0.7110;  ///< this and the next are shares of the mass
  double helium = 0.2741;
};

CoolingConfig read_cooling_config(Input& input, bool is_isothermal);

}  // namespace halfmoon
