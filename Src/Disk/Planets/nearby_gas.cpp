#include "Disk/Planets/nearby_gas.hpp"

#include "Core/disk_config.hpp"

namespace halfmoon::planets {
namespace {

/// Sums over the cells of all ranks. `for_each(add)` calls `add(terms, live)` for packs of them.
template <std::size_t N, class ForEach>
std::array<double, N> exact_totals(const Mesh& mesh, ForEach for_each) {
  using Terms = std::array<Pack, N>;
  Terms largest;
  largest.fill(0.0);
  for_each([&](const Terms& terms, Mask live) HALFMOON_LAMBDA {
    unrolled<N>([&](auto n) HALFMOON_LAMBDA {
      largest[n] = max(largest[n], select(live, abs(terms[n]), Pack(0.0)));
    });
  });
  std::array<double, N> totals{};
  std::ranges::transform(largest, totals.begin(), [](Pack x) { return largest_lane(x); });
  parallel::max_in_place(totals);

  Terms shifts;
  Terms sums;
  sums.fill(0.0);
  for (std::size_t n = 0; n < N; ++n) shifts[n] = exact_sum_shift(totals[n], mesh.domain().size());
  for_each([&](const Terms& terms, Mask live) HALFMOON_LAMBDA {
    unrolled<N>([&](auto n) HALFMOON_LAMBDA {
      sums[n] += rounded(select(live, terms[n], Pack(0.0)), shifts[n]);
    });
  });
  std::ranges::transform(sums, totals.begin(), [](Pack x) { return sum_of_lanes(x); });
  add_parts(mesh, totals);
  return totals;
}

double width_at(const std::vector<double>& edges, double x) {
  const auto upper = std::upper_bound(edges.begin() + 1, edges.end() - 1, x);
  return upper[0] - upper[-1];
}

}  // namespace

NearbyGas::NearbyGas(const Mesh& mesh, Matter& matter, const FluidHooks& hooks, bool feels_dust)
    : mesh_(mesh),
      matter_(matter),
      hooks_(hooks),
      felt_(feels_dust ? matter.layout().densities() : std::vector{GasLayout::density}),
      halves_(std::ranges::any_of(all_sides,
                                  [&](Side side) { return is_midplane(mesh.config(), side); })
                  ? 2
                  : 1),
      rings_(mesh, azimuthal_axis(mesh.geometry())),
      mean_density_(rings_.table()) {}

/// With its mirror image, if there is one.
HALFMOON_INLINE Pack NearbyGas::volume(Index first) const {
  const double across =
      mesh_.axis(1).volume[first[1]] * (mesh_.active(2) ? mesh_.axis(2).volume[first[2]] : 1);
  return load(mesh_.axis(0).volume.data() + first[0]) * (halves_ * across);
}

HALFMOON_INLINE Pack NearbyGas::felt_density(const Field& gas, Index first) const {
  Pack sum = load(gas, GasLayout::density, first);
  for (std::size_t n = 1; n < felt_.size(); ++n) sum += load(gas, felt_[n], first);
  return sum;
}

double NearbyGas::cell_size(double distance) const {
  const GridConfig& grid = mesh_.config();
  const std::vector<double>& azimuth = grid.edges[azimuthal_axis(grid.geometry)];
  double widest = 0;
  for (std::size_t n = 1; n < azimuth.size(); ++n)
    widest = std::max(widest, azimuth[n] - azimuth[n - 1]);
  double height = 0;
  if (grid.geometry == Geometry::spherical)
    height = distance * width_at(grid.edges[1], std::acos(0.0));
  if (grid.geometry == Geometry::polar && grid.active[2]) height = width_at(grid.edges[2], 0);
  return std::hypot(width_at(grid.edges[0], distance), distance * widest, height);
}

std::vector<Planar> NearbyGas::pulls_on(const std::vector<PointMass>& bodies) {
  const Field& gas = matter_.gas();
  rings_.find_means([&](Index first) { return felt_density(gas, first); }, mean_density_);
  const int cells = mesh_.axis(0).cells;
  std::vector<Planar> pulls;
  pulls.reserve(bodies.size());
  for (const PointMass& body : bodies) {
    pulls.push_back(exact_totals<2>(mesh_, [&](auto add) {
      for_each_row(mesh_.interior(), [&](int j, int k) {
        const RowFrame frame(mesh_, j, k);
        const Planar place = frame.from_grid(body.place);
        const double* mean = mean_density_.row(0, j, k);
        for (int i = 0; i < cells; i += lanes) {
          const Triple<Pack> way = frame.way_to(place, i);
          const Pack strength = (load(mean + i) - felt_density(gas, {i, j, k})) *
                                volume({i, j, k}) * smoothed_inverse_cube(way, body.smoothing);
          add(frame.to_grid(strength * way[0], strength * way[1]), lanes_below(i, cells));
        }
      });
    }));
  }
  return pulls;
}

/// Calls `visit(first, frame, K, live)` for the packs within `radius`, with K = (1 - d²/radius²)².
template <class Visit>
void NearbyGas::for_each_near(Planar place, double radius, Visit visit) const {
  const int cells = mesh_.axis(0).cells;
  for_each_row(mesh_.interior(), [&](int j, int k) {
    const RowFrame frame(mesh_, j, k);
    const Planar there = frame.from_grid(place);
    if (std::abs(there[1]) > radius || there[0] < -radius) return;
    for (int i = 0; i < cells; i += lanes) {
      const Triple<Pack> way = frame.way_to(there, i);
      const Pack nearness = 1.0 - dot(way, way) / square(radius);
      const Mask live = nearness > Pack(0.0) && lanes_below(i, cells);
      if (any(live)) visit(Index{i, j, k}, frame, square(nearness), live);
    }
  });
}

NearbyGas::Haul NearbyGas::accrete(Planar place, double radius, double depth) {
  Field& gas = matter_.gas_to_change();
  const auto share = [&](Pack kernel) { return -xsimd::expm1(-depth * kernel); };
  const double rotation = hooks_.frame_rotation.value_or(0);
  const auto [mass, along_x, along_y] = exact_totals<3>(mesh_, [&](auto add) {
    for_each_near(place, radius, [&](Index first, const RowFrame& frame, Pack kernel, Mask live) {
      for (const int density : felt_) {
        const Pack taken = share(kernel) * load(gas, density, first) * volume(first);
        const Triple<Pack> v = frame.from_components(load_triple(
            gas.row(density + GasLayout::velocity, first[1], first[2]) + first[0], gas.pitch()));
        const Pack frame_speed = -rotation * frame.way_to({}, first[0])[0];
        const std::array<Pack, 2> momentum =
            frame.to_grid(taken * v[0], taken * (v[1] + frame_speed));
        add({taken, momentum[0], momentum[1]}, live);
      }
    });
  });
  const std::vector<int> densities = matter_.layout().densities();
  for_each_near(place, radius, [&](Index first, const RowFrame& /*frame*/, Pack kernel, Mask live) {
    const Pack kept = select(live, 1.0 - share(kernel), Pack(1.0));
    for (const int density : densities)
      store(gas, density, first, kept * load(gas, density, first));
    if (matter_.layout().thermal)
      store(gas, GasLayout::pressure, first, kept * load(gas, GasLayout::pressure, first));
  });
  return {mass, {along_x, along_y}};
}

void NearbyGas::heat(Planar place, double radius, double energy) {
  const double room = exact_totals<1>(mesh_, [&](auto add) {
    for_each_near(place, radius,
                  [&](Index first, const RowFrame& /*frame*/, Pack kernel, Mask live) {
                    add({kernel * volume(first)}, live);
                  });
  })[0];
  if (room == 0) return;  // The planet has left the grid.
  Field& gas = matter_.gas_to_change();
  const double gain = (hooks_.gamma - 1) * energy / room;
  for_each_near(place, radius, [&](Index first, const RowFrame& /*frame*/, Pack kernel, Mask live) {
    store(gas, GasLayout::pressure, first,
          load(gas, GasLayout::pressure, first) + select(live, gain * kernel, Pack(0.0)));
  });
}

}  // namespace halfmoon::planets
