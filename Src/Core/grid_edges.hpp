// The cell edges that a line such as `X1-grid 2  0 100 u  1 50 s  10` describes.
#pragma once

#include <optional>
#include <vector>

#include "Core/input.hpp"

namespace halfmoon {

inline constexpr int most_cells_per_direction = 1 << 24;

enum class Spacing { uniform, log_growing, log_shrinking, stretched };

struct Patch {
  double left = 0;
  double right = 1;
  int cells = 1;
  Spacing spacing = Spacing::uniform;
};

// All of these return nothing after refusing the line.
std::vector<Patch> read_patches(const Entry& line);
std::vector<double> edges_of(const std::vector<Patch>& patches, const Entry& line);
/// For `X1-grid file NAME`.
std::vector<double> read_edge_file(const Input& input, const Entry& line);

}  // namespace halfmoon
