// Turbulent diffusion, with the mass flux -D ρ_gas ∇(ρ_dust/ρ_gas).
//
// Across a face, that is the difference of two one-way streams: each cell sends its dust out at a
// speed that depends on the gas alone. So diffusion needs no scheme of its own, since it only adds
// to the speeds at which dust leaves a cell.
#pragma once

#include "Dust/model.hpp"
#include "Grid/scaled_line.hpp"
#include "Grid/table.hpp"

namespace halfmoon::dust {

class Mixing {
 public:
  /// Throws if the hook gives what is no diffusivity.
  explicit Mixing(const Model& model);

  /// Whether the dust diffuses at all. The other members need that.
  explicit operator bool() const { return static_cast<bool>(factor_); }

  /// D ρ_gas, in a pack of cells.
  HALFMOON_INLINE Pack strength(const Field& gas, Index first) const {
    const auto [i, j, k] = first;
    return load(gas.row(carrier_, j, k) + i) * load(factor_.row(centred, j, k) + i);
  }

  /// Writes the speeds at which dust leaves through the lower and the upper faces along `axis`.
  void find_speeds(const Blend& gas, int axis, int j, int k, Span span, Rows speeds) const;
  /// The same, and then those at which it leaves the neighbours through these faces.
  void find_both_speeds(const Field& gas, int axis, int j, int k, Rows speeds) const;

 private:
  template <bool Both, class Value>
  void find(Value value_of, int axis, int j, int k, Span span, Rows speeds) const;

  const Model& model_;
  int carrier_ = GasLayout::density;  ///< the variable that `factor_` multiplies
  Table factor_;
  std::array<Line, 3> inverse_gaps_;  ///< to the cell below; 0 where nothing diffuses
};

}  // namespace halfmoon::dust
