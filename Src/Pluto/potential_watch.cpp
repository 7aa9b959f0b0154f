#include "Pluto/potential_watch.hpp"

#include "Grid/communicator.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

/// After these stages, in which all cells are looked at, one in `probe_spacing` is, and they take
/// turns.
constexpr int thorough_stages = 4;
constexpr int probe_spacing = 31;

}  // namespace

bool PotentialWatch::operator()(double time) {
  session.set_clock(time);
  if (moves_) return true;
  const Mesh& mesh = session.grid->mesh();
  if (stages_ == 0) {
    stages_ = 1;
    first_values_ = Field(mesh.shape(), 1);
    parallel::attempt([&] {
      for_each_cell(mesh.interior(),
                    [&](Index cell) { first_values_(0, cell) = potential_(mesh.centre(cell)); });
    });
    return true;
  }
  bool changed = false;
  parallel::attempt(
      [&] { changed = differs(mesh, stages_ < thorough_stages ? 1 : probe_spacing); });
  stages_ = std::min(stages_ + 1, thorough_stages);
  moves_ = parallel::max(changed ? 1 : 0) > 0;
  if (moves_) session.note("BodyForcePotential() changes, so it is now evaluated at every stage");
  return moves_;
}

/// The probes are chosen in the whole domain's indices, so they are the same on any ranks.
bool PotentialWatch::differs(const Mesh& mesh, int spacing) const {
  const Index origin = mesh.block().begin;
  const std::int64_t turn = 3 * g_stepNumber + session.stage;
  bool changed = false;
  for_each_row(mesh.interior(), [&](int j, int k) {
    const std::int64_t phase = origin[0] + 6 * (origin[1] + j) + 10 * (origin[2] + k) + turn;
    for (auto i = static_cast<int>(spacing - 1 - phase % spacing); i < mesh.axis(0).cells;
         i += spacing) {
      changed |= potential_(mesh.centre({i, j, k})) != first_values_(0, {i, j, k});
    }
  });
  return changed;
}

}  // namespace halfmoon::pluto
