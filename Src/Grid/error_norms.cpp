#include "Grid/error_norms.hpp"

#include <cmath>

#include "Grid/communicator.hpp"

namespace halfmoon {

double exact_mean(const Mesh& mesh, const std::function<double(Index)>& value_at) {
  constexpr double counts_per_unit = 1e9;
  std::int64_t counts = 0;
  for_each_cell(mesh.interior(), [&](Index cell) {
    counts += std::llround(std::clamp(value_at(cell), -1.0, 1.0) * counts_per_unit);
  });
  const std::int64_t total = parallel::sum(mesh.team_start() == 0 ? counts : 0);
  return static_cast<double>(total) / counts_per_unit / static_cast<double>(mesh.domain().size());
}

ErrorNorms norms_of(const Mesh& mesh, const std::function<double(Index)>& error_at) {
  const auto size_at = [&](Index cell) { return std::abs(error_at(cell)); };
  double mine = 0;
  Index worst{};
  for_each_cell(mesh.interior(), [&](Index cell) {
    if (size_at(cell) > mine) mine = size_at(worst = cell);
  });
  const double largest = parallel::max(mine);
  const auto where =
      parallel::first_message(mine == largest ? std::optional(mesh.describe(worst)) : std::nullopt);
  return {exact_mean(mesh, size_at), largest, where.value_or("")};
}

}  // namespace halfmoon
