// Ghost cells of any field: from other ranks, from PLUTO's boundary keywords, or from a hook.
#pragma once

#include <functional>
#include <vector>

#include "Grid/mesh.hpp"

namespace halfmoon {

/// Where a variable of a mirrored ghost cell comes from.
struct Image {
  int source = 0;
  double sign = 1;
};

/// The signs that a mirroring boundary gives to the components of a velocity or a radiation flux.
Vector vector_signs(Geometry geometry, Side side, BoundaryKind kind);

bool is_mirror(BoundaryKind kind);

class Boundaries {
 public:
  using ImageOf = std::function<Image(int variable, Side side, BoundaryKind kind)>;
  /// Called for each side of the domain that this rank owns, once its ghosts follow the keyword;
  /// `userdef` ghosts arrive as for `outflow`. The box spans the other directions' ghosts too.
  using SideHook = std::function<void(Side side, const Box& ghosts)>;

  /// `face_axes` has one entry a variable: `centred`, or the axis normal to its faces.
  Boundaries(const Mesh& mesh, std::vector<int> face_axes, const ImageOf& image_of);

  /// Fills x1, x2, x3 in turn, so later directions own the corners. Faces on the block's own
  /// surface are left alone. Each neighbour gets one message for all variables.
  void fill(Field& field, const SideHook& hook = {});

  /// The bytes that one `fill` sends to other ranks.
  std::int64_t bytes_sent() const;

 private:
  void exchange(Field& field, int axis);
  void apply_keyword(Field& field, Side side) const;
  void fill_row_ends(Field& field, Side side) const;
  Box ghost_box(int variable, Side side) const;
  Box source_box(int variable, Side side) const;

  const Mesh& mesh_;
  std::vector<int> face_axes_;
  std::array<std::vector<Image>, 6> images_;
  std::array<std::vector<double>, 6> outgoing_;
  std::array<std::vector<double>, 6> incoming_;
};

}  // namespace halfmoon
