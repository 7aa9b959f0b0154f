#include "Core/grid_edges.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "Core/error.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

using Edges = std::vector<double>;

template <class EdgeAt>
Edges tabulate(const Patch& patch, EdgeAt edge_at) {
  Edges edges{patch.left};
  for (int m = 1; m < patch.cells; ++m) edges.push_back(edge_at(m));
  edges.push_back(patch.right);
  return edges;
}

Edges regular_edges(const Patch& patch) {
  const double length = patch.right - patch.left;
  if (patch.spacing == Spacing::uniform) {
    return tabulate(patch, [&](int m) { return patch.left + m * (length / patch.cells); });
  }
  // x_m - a = |a| (q^m - 1), with q^N = 1 + (b - a)/|a|.
  const double log_q = std::log1p(length / std::abs(patch.left)) / patch.cells;
  const auto distance = [&](int m) { return std::abs(patch.left) * std::expm1(m * log_q); };
  if (patch.spacing == Spacing::log_growing) {
    return tabulate(patch, [&](int m) { return patch.left + distance(m); });
  }
  return tabulate(patch, [&](int m) { return patch.right - distance(patch.cells - m); });
}

/// r + r² + ... + r^n.
double geometric_sum(double r, int n) {
  return r == 1 ? n : r * std::expm1(n * std::log(r)) / (r - 1);
}

/// The r for which `geometric_sum(r, n)` is `sum`, by bisection.
double stretching_ratio(double sum, int n) {
  double low = 0;
  double high = std::max(1.0, std::pow(sum, 1.0 / n));
  for (int step = 0; step < 100; ++step) {
    const double middle = (low + high) / 2;
    (geometric_sum(middle, n) < sum ? low : high) = middle;
  }
  return high;
}

/// Widths grow by a constant ratio from that of the neighbour's touching cell.
Edges stretched_edges(const Patch& patch, double width, bool from_left, const Entry& line) {
  const double ratio = stretching_ratio((patch.right - patch.left) / width, patch.cells);
  if (ratio > 1.2) {
    line.warn(fmt::format("cells grow by a factor {:.3g} each, which costs accuracy", ratio));
  }
  return tabulate(patch, [&](int m) {
    return from_left ? patch.left + width * geometric_sum(ratio, m)
                     : patch.right - width * geometric_sum(ratio, patch.cells - m);
  });
}

/// The index of the first edge that is not above the one before it, or 0.
std::size_t first_disorder(const Edges& edges) {
  for (std::size_t n = 1; n < edges.size(); ++n) {
    if (!(edges[n] > edges[n - 1]) || !std::isfinite(edges[n] - edges[0])) return n;
  }
  return 0;
}

std::optional<Spacing> read_spacing(const Entry& word) {
  if (word.is("uniform")) return Spacing::uniform;
  if (word.is("stretched") || word.is("strecthed")) return Spacing::stretched;  // PLUTO's spelling
  const auto index = word.index_in({"u", "l+", "l-", "s"});
  return index ? std::optional(static_cast<Spacing>(*index)) : std::nullopt;
}

}  // namespace

std::vector<Patch> read_patches(const Entry& line) {
  const std::string form =
      "the number of patches, then for each its left edge, cells and "
      "spacing, then the right edge";
  if (!line.has_words(5, SIZE_MAX, form)) return {};
  const std::size_t count = line[0].integer(0, 1, 1000);
  if (count == 0 || !line.has_words(3 * count + 2, 3 * count + 2, form)) return {};

  std::vector<Patch> patches;
  std::int64_t cells = 0;
  for (std::size_t first = 1; first < 3 * count; first += 3) {
    const auto spacing = read_spacing(line[first + 2]);
    const Patch patch{line[first].real(NAN), line[first + 3].real(NAN),
                      line[first + 1].integer(0, 1, most_cells_per_direction),
                      spacing.value_or(Spacing::uniform)};
    if (!spacing || patch.cells == 0) return {};
    if (!(patch.left < patch.right)) {
      line.refuse(
          fmt::format("edges must rise, but {} is followed by {}", patch.left, patch.right));
      return {};
    }
    if (patch.left == 0 && (spacing == Spacing::log_growing || spacing == Spacing::log_shrinking)) {
      line.refuse("a logarithmic patch cannot start at 0");
      return {};
    }
    cells += patch.cells;
    patches.push_back(patch);
  }
  if (cells <= most_cells_per_direction) return patches;
  line.refuse(fmt::format("a direction can have at most {} cells", most_cells_per_direction));
  return {};
}

std::vector<double> edges_of(const std::vector<Patch>& patches, const Entry& line) {
  const std::size_t count = patches.size();
  std::vector<Edges> parts(count);
  for (std::size_t p = 0; p < count; ++p) {
    if (patches[p].spacing != Spacing::stretched) {
      parts[p] = regular_edges(patches[p]);
    } else if (p > 0 && !parts[p - 1].empty()) {
      const double width = parts[p - 1].back() - parts[p - 1].end()[-2];
      parts[p] = stretched_edges(patches[p], width, true, line);
    }
  }
  if (count == 0) return {};
  if (parts.back().empty()) {
    line.refuse("a stretched patch needs a uniform or logarithmic one to start from");
    return {};
  }
  for (std::size_t p = count - 1; p-- > 0;) {
    if (!parts[p].empty()) continue;
    parts[p] = stretched_edges(patches[p], parts[p + 1][1] - parts[p + 1][0], false, line);
  }

  Edges edges{patches[0].left};
  for (const Edges& part : parts) edges.insert(edges.end(), part.begin() + 1, part.end());
  if (first_disorder(edges) == 0) return edges;
  line.refuse("the cells are too thin or too wide for double precision");
  return {};
}

std::vector<double> read_edge_file(const Input& input, const Entry& line) {
  if (!line.has_words(2, 2, "'file' and the name of a file that lists the edges")) return {};
  const std::string path = input.data_file(line[1]);
  if (path.empty()) return {};
  try {
    Edges edges;
    int number = 0;
    for (const std::string& text : decode_lines(read_file(path))) {
      ++number;
      for (const std::string& word : split_words(text.substr(0, text.find_first_of("#;!")))) {
        const auto edge = parse_number(word);
        if (!edge) throw Error(fmt::format("{}:{}: {}", path, number, number_fault(word)));
        if (!edges.empty() && *edge <= edges.back()) {
          throw Error(fmt::format("{}:{}: edges must rise, but {} is followed by {}", path, number,
                                  edges.back(), *edge));
        }
        edges.push_back(*edge);
      }
    }
    if (edges.size() >= 2 && edges.size() <= most_cells_per_direction + 1) return edges;
    throw Error(fmt::format("{} must list 2 to {} edges", path, most_cells_per_direction + 1));
  } catch (const Error& error) {
    line.refuse(error.what());
    return {};
  }
}

}  // namespace halfmoon
