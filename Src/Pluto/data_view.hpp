// The solver's own arrays, as `Data`. Nothing is copied: the user's code works on them in place.
#pragma once

#include <map>
#include <optional>

#include "Fluid/state.hpp"
#include "Pluto/c_interface.hpp"
#include "Pluto/pointer_table.hpp"

namespace halfmoon::pluto {

class DataView {
 public:
  /// `totals` holds ENR, FR1..3 and FIR, or nothing in a run without radiation. Any `residual`
  /// is shown in place of the velocity along the orbit.
  DataView(const Variables& variables, FluidFields& fields, Field& totals, Field* residual);

  /// The view of one of the fields that take turns in holding the gas.
  Data* over(Field& primitives);

  /// `potential` may be null, and writing to Ax1..3 then has no effect.
  void show_vector_potential(Field* potential);

 private:
  struct Tables {
    std::vector<PointerTable<double>> owned;
    std::vector<double***> centred;
    std::array<double***, 3> faces{};
  };
  Tables make_tables(Field& primitives);

  Variables variables_;
  fluid::Layout layout_;
  Field& totals_;
  Field* residual_;
  int orbit_axis_;
  PointerTable<double> scratch_;
  PointerTable<std::uint16_t> flags_;
  std::array<PointerTable<double>, 3> potential_;
  std::map<const double*, Tables> tables_;  ///< by storage
  const double* shown_storage_ = nullptr;
  Data data_{};
};

/// A copy of all variables of a field in a box of ghosts.
class Slab {
 public:
  /// The variable `skipped` is no part of it.
  Slab(const Field& field, const Box& box, int skipped = -1);

  void save(const Field& field);
  void restore(Field& field) const;

 private:
  template <class AnyField, class Value, class Copy>
  void for_each_value(AnyField& field, Value* values, Copy copy) const;

  Box box_;
  int skipped_;
  std::vector<double> values_;
};

/// The ghosts beyond one side, over the whole range of the other directions.
Box ghosts_beyond(const Shape& shape, Side side);
/// Whether this rank has that side of the domain, and the problem's code fills it.
bool fills_side(const Mesh& mesh, Side side);

}  // namespace halfmoon::pluto
