#include "Radiation/Implicit/ray_correction.hpp"

namespace halfmoon::radiation {
namespace {

/// How far the rays take the place of the sweep, in a cell of this optical depth. The sweep gives
/// the exact flux of diffusion, which rays with a reconstructed source function do not.
HALFMOON_INLINE Pack share_of_rays(Pack depth) {
  constexpr double balanced_depth = 0.75;
  return inverse(1.0 + square(square(min(depth, Pack(1e30)) * (1 / balanced_depth))));
}

}  // namespace

RayCorrection::RayCorrection(Iterate& iterate, const OpenSides& open_sides)
    : iterate_(iterate),
      open_sides_(open_sides),
      glow_(iterate.mesh.config(), iterate.model.config.rays.count_on(iterate.mesh.config()),
            hides_inner_disk()) {}

std::size_t RayCorrection::doubles_for(std::size_t plane_cells, int groups) {
  return Glow::doubles_for(plane_cells, groups) + static_cast<std::size_t>(groups) * plane_cells;
}

/// Never 0, so that it can weigh a mean.
Pack RayCorrection::extinction(int group, Index first) const {
  return load(iterate_.groups, per_group::of(group, per_group::absorption), first) +
         load(iterate_.groups, per_group::of(group, per_group::scattering), first) + 1e-100;
}

/// A disk that goes on inside the grid sends out what the inner boundary gives the sweep.
void RayCorrection::note_inner_disk(int group, int sign_along_theta, Field& given) const {
  const Mesh& mesh = iterate_.mesh;
  if (mesh.axis(0).offset > 0) return;
  for_each_cell(mesh.interior().with(0, 0, 1), [&](Index cell) {
    double sum = 0;
    for (int s = 0; s < iterate_.layout.sectors(); ++s) {
      if (iterate_.sign(s, 0) > 0 &&
          (!mesh.active(1) || iterate_.sign(s, 1) * sign_along_theta > 0))
        sum += iterate_.sectors(iterate_.sector_index(group, s), cell);
    }
    given(0, cell) = (mesh.active(1) ? 4 : 2) * sum;
  });
}

std::array<Plane, 2> RayCorrection::inflows(int group) const {
  Field given(iterate_.mesh.shape(), 1);
  open_sides_.note_given_light(group, given);
  const auto mean = [&] {
    return azimuthal_mean(iterate_.mesh, [&](Index first) { return load(given, 0, first); });
  };
  if (!hides_inner_disk()) {
    const Plane either_way = mean();
    return {either_way, either_way};
  }
  note_inner_disk(group, -1, given);
  Plane falling = mean();
  note_inner_disk(group, 1, given);
  return {std::move(falling), mean()};
}

Pack RayCorrection::narrow_width(Index first) const {
  const auto along = [&](int axis) {
    return iterate_.metric.face(axis, 1, first[1], first[2]).length.at(first[0]);
  };
  return iterate_.mesh.active(1) ? min(along(0), along(1)) : along(0);
}

void RayCorrection::renew() {
  const Mesh& mesh = iterate_.mesh;
  const int groups = iterate_.layout.groups();
  std::vector<GlowingMatter> matter(groups);
  std::vector<Plane> swept(groups);
  for (int g = 0; g < groups; ++g) {
    const Plane& weights = matter[g].extinction =
        azimuthal_mean(mesh, [&](Index first) { return extinction(g, first); });
    const auto weighted_mean = [&](auto value) {
      return azimuthal_mean(mesh, [&](Index first) {
        return value(first) * extinction(g, first) / load(&weights[place_in_plane(mesh, first)]);
      });
    };
    matter[g].source = weighted_mean(
        [&](Index first) { return load(iterate_.optics, optic::of(g, optic::source), first); });
    matter[g].inflows = inflows(g);
    swept[g] = weighted_mean([&](Index first) { return iterate_.swept_energy(g, first); });
  }

  const std::vector<Plane> traced = glow_.trace(matter);
  for_each_pack(mesh, [&](Index first, Mask live) {
    const auto in = [&](const Plane& plane) { return load(&plane[place_in_plane(mesh, first)]); };
    const Pack width = narrow_width(first);
    for (int g = 0; g < groups; ++g) {
      const Pack depth = width * max(in(matter[g].extinction), extinction(g, first));
      const Pack gap = in(glow_.is_crossed()) * share_of_rays(depth) *
                       (max(in(traced[g]), Pack(0.0)) - in(swept[g]));
      const Pack stored = select(gap < Pack(0.0), gap * inverse(in(swept[g]) + tiny), gap);
      store(iterate_.state.ray_corrections(), g, first, select(live, stored, Pack(0.0)));
    }
  });
}

double RayCorrection::power() const {
  Pack sum(0.0);
  for_each_pack(iterate_.mesh, [&](Index first, Mask live) HALFMOON_LAMBDA {
    Pack gain(0.0);
    for (int g = 0; g < iterate_.layout.groups(); ++g)
      gain += extinction(g, first) * iterate_.unswept(g, first, iterate_.swept_energy(g, first));
    sum += select(live, gain * iterate_.metric.volume(first[1], first[2]).at(first[0]), Pack(0.0));
  });
  return sum_of_lanes(sum);
}

}  // namespace halfmoon::radiation
