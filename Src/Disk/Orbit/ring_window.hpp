// The rows of a field along the orbit, also far beyond this rank's block.
#pragma once

#include "Grid/mesh.hpp"

namespace halfmoon::orbit {

class RingWindow {
 public:
  RingWindow(const Mesh& mesh, int axis);

  /// Makes `behind` rows before the block and `ahead` rows after it readable, however many ranks
  /// away they lie. Collective among the ranks of a ring, which must give the same numbers.
  void open(const Field& field, int behind, int ahead);

  /// Row `along` of the orbit and `across` of the other axis. It points at the first variable.
  const double* row(int along, int across) const {
    if (peers_.size() == 1) along = (along % cells_ + cells_) % cells_;
    if (along >= 0 && along < cells_) return row_of(*field_, along, across);
    return row_of(halo_, along < 0 ? along + behind_ : along - cells_ + behind_, across);
  }
  double* row_of(Field& field, int along, int across) const {
    return axis_ == 1 ? field.row(0, along, across) : field.row(0, across, along);
  }
  const double* row_of(const Field& field, int along, int across) const {
    return axis_ == 1 ? field.row(0, along, across) : field.row(0, across, along);
  }

 private:
  /// Calls `visit(slot, row)` for the slots of `reader`'s halo that are rows of `holder`'s block.
  template <class Visit>
  void for_each_shared(int reader, int holder, Visit visit) const;

  const Mesh& mesh_;
  int axis_;
  int cells_;
  std::vector<int> peers_;
  const Field* field_ = nullptr;
  int behind_ = 0;
  int ahead_ = 0;
  Field halo_;
  std::vector<std::vector<double>> outgoing_;
  std::vector<std::vector<double>> incoming_;
};

}  // namespace halfmoon::orbit
