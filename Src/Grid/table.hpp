#pragma once

#include <functional>

#include "Grid/mesh.hpp"
#include "Grid/row_table.hpp"

namespace halfmoon {

/// A function of position at the cells' midpoints and, if wanted, on their faces.
class Table {
 public:
  using Function = std::function<double(Position)>;

  Table() = default;
  /// Covers the interior and `margin` layers of ghosts.
  Table(const Mesh& mesh, const Function& function, bool on_faces, int margin);

  /// Replaces the values by those of `base`, if it has any, plus `function`.
  void set_to_sum(const Table& base, const Function& function);
  /// Throws, with the name of the hook, if a value is not finite or lies below `least`.
  void require_at_least(double least, const std::string& hook) const;
  /// Keeps a single row along each axis where all are equal. The table cannot be set afterwards.
  void drop_repeats();
  bool varies_along(int axis) const { return values_.varies_along(axis); }

  explicit operator bool() const { return mesh_ != nullptr; }
  /// `location` is `centred` or the axis normal to the faces.
  const double* row(int location, int j, int k) const {
    return values_.row(variable_[location + 1], j, k);
  }

 private:
  template <class Visit>
  void for_each_point(Visit visit) const;

  const Mesh* mesh_ = nullptr;
  Box cells_;
  std::array<int, 4> variable_{0, -1, -1, -1};
  RowTable values_;
};

/// Hooks need not make sense beyond an axis or a wall, so they are asked at the mirror image.
Position mirrored_into_domain(const GridConfig& grid, Position x);

}  // namespace halfmoon
