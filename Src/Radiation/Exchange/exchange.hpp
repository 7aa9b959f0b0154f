// The implicit part of a stage: energy and momentum pass between gas and radiation, row by row.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

/// ĉ Δt along a row: one row for all groups, or one for each.
struct StepRows {
  const Field& rows;

  const double* of(int group) const { return rows.row(rows.variables() > 1 ? group : 0); }
};

/// Since the program started, on this rank.
struct Counters {
  std::int64_t solves = 0;
  std::int64_t iterations = 0;
  std::int64_t floors = 0;
};

/// The variables of the row through which the parts of the implicit step hand on the gas.
namespace gas_row {
inline constexpr int work = 0;  ///< kinetic energy that the gas has gained, at the cost of its heat
inline constexpr int comoving_shift = 5;
inline constexpr int variables = 6;  ///< momentum and internal energy lie where `absorber` has them
}  // namespace gas_row

struct ExchangeRow {
  int j;
  int k;
  const double* density;
  const Field& absorber;  ///< momentum and internal energy before the step
  const Field& state;     ///< gives the extinction
  const double* heating;
  StepRows steps;
  std::optional<double> dt;  ///< none in equilibrium mode, where the gas stores no heat
  Field& updated;            ///< the radiation after transport
  Field& coefficients;       ///< result: `coefficient::rows` rows a group
  Field& gas;                ///< result
};

/// Damps the fluxes, and gives the gas their momentum if `kicks`.
void absorb_momentum(const Model& model, const ExchangeRow& row, bool kicks);

/// In place of `absorb_momentum` for gray M1 with the terms of first order in v/c: the first goes
/// before the exchange of energy and the second after it.
void enter_comoving_frame(const Model& model, const ExchangeRow& row);
void leave_comoving_frame(const Model& model, const ExchangeRow& row);

class EnergyExchange {
 public:
  static std::unique_ptr<EnergyExchange> create(GridState& state);
  virtual ~EnergyExchange() = default;

  virtual void solve(const ExchangeRow& row) = 0;
  /// Sets each group's extinction from the gas as it is.
  virtual void set_extinction(const Field& absorber, Field& state) = 0;

  Counters counters;
  /// The first cell whose temperature was not found, with its state.
  std::optional<std::string> failure;
};

}  // namespace halfmoon::radiation
