#include "Radiation/Implicit/diffusion.hpp"

namespace halfmoon::radiation {
namespace {

using Term = Multigrid::Term;
using GasTerm = Multigrid::GasTerm;

/// Leaves room in a float for the sums over many cells.
constexpr double largest_term = 1e25;

HALFMOON_INLINE void put(float* to, Pack value, Mask live) {
  store_narrowed(to,
                 select(live, clamp(value, Pack(-largest_term), Pack(largest_term)), Pack(0.0)));
}

HALFMOON_INLINE void add(float* to, Pack value) { put(to, load_widened(to) + value, Mask(true)); }

/// That of a face across x1 in the middle of the domain.
double typical_area(const GridConfig& grid) {
  double area =
      jacobian(measure_of(grid.geometry, 0), midpoints_of(grid.edges[0])[grid.cells(0) / 2]);
  for (const int axis : {1, 2}) {
    if (grid.active[axis])
      area *= (grid.edges[axis].back() - grid.edges[axis].front()) / grid.cells(axis);
  }
  return area;
}

/// Light in a vacuum thins out over the distance to the origin, or else over the domain's size.
Line inverse_reach(const Mesh& mesh) {
  double size = 0;
  bool spreads = mesh.geometry() == Geometry::spherical;
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    spreads = spreads || is_angle(mesh.geometry(), axis);
    size = std::max(size, mesh.config().edges[axis].back() - mesh.config().edges[axis].front());
  }
  return {mesh.axis(0).cells, [&](int i) {
            return spreads ? inverse_or_zero(std::abs(mesh.axis(0).centre[i])) : 1 / size;
          }};
}

/// A face's area over its conductance: 3τ between the middles of the cells, as in the sweep. A
/// floor keeps the diffusion in a vacuum as slow as light. Where one cell is opaque and the other
/// is not, the surface adds to it, since it gives off no more than a blackbody.
HALFMOON_INLINE Pack resistance(Pack own, Pack beyond, Pack gap, Pack floor) {
  const Pack sum = own + beyond + tiny;
  const Pack mean = 2.0 * own * beyond * inverse(sum);
  const Pack contrast = gap * (own - beyond);
  const Pack surface = contrast * inverse(1.0 + gap * (sum + gap * own * beyond));
  return gap * (3.0 * mean + floor) + 2.0 * square(surface);
}

}  // namespace

Diffusion::Diffusion(Iterate& iterate, const OpenSides& open_sides)
    : iterate_(iterate),
      open_sides_(open_sides),
      grids_(iterate.mesh, iterate.layout.groups()),
      per_reach_(inverse_reach(iterate.mesh)),
      unit_area_(typical_area(iterate.mesh.config())) {}

void Diffusion::solve(Seams& seams, const Brightness& brightness) {
  unit_energy_ = brightness.light + brightness.blackbody + 1e-150;
  for_each_row(iterate_.mesh.interior(), [&](int j, int k) {
    set_row(j, k);
    set_conductances(j, k);
  });
  for (const Side side : open_sides_.sides()) add_open_side(side);
  seams.report([&](int group, Index first, Pack power) { add_mismatch(group, first, power); });
  grids_.solve();
}

/// The unknown of the gas is δ(aT⁴), which unlike δT is as smooth as the light.
void Diffusion::set_row(int j, int k) {
  const Model& model = iterate_.model;
  const Constants& constants = model.constants;
  const bool is_frozen = model.config.freeze_temperature;
  const ScaledLine volumes = iterate_.metric.volume(j, k);
  const double per_area = 1 / unit_area_;
  const double per_energy = 1 / unit_energy_;
  const int cells = iterate_.mesh.axis(0).cells;
  for (int i = 0; i < cells; i += lanes) {
    const Index first{i, j, k};
    const Mask live = lanes_below(i, cells);
    const Pack weight = per_area * volumes.at(i);
    const Pack temperature = load(iterate_.cells, per_cell::temperature, first);
    const Pack per_slope =
        weight *
        inverse(4 * constants.radiation_constant * temperature * square(temperature) + tiny);
    const Pack inertia = gas_inertia(iterate_, first);
    Pack total =
        iterate_.inertia * load(iterate_.state.absorber(), absorber::internal_energy, first) -
        inertia * temperature;
    if (iterate_.has_grains) {
      total = load(iterate_.cells, per_cell::reserve, first) - inertia * temperature;
    } else if (model.has_sources()) {
      total += load(iterate_.state.sources(), source::heating, first) * (1 / constants.light_speed);
    }

    Pack scattered(0.0);
    for (int g = 0; g < iterate_.layout.groups(); ++g) {
      const auto of_group = [&](int which) HALFMOON_LAMBDA {
        return load(iterate_.groups, per_group::of(g, which), first);
      };
      Pack departure(0.0);
      for (int s = 0; s < iterate_.layout.sectors(); s += 2)
        departure += load(iterate_.sectors, iterate_.departure_index(g, s), first);
      if (model.config.rays.corrects)
        departure += iterate_.unswept(g, first, iterate_.swept_energy(g, first));
      const Pack absorption = of_group(per_group::absorption);
      const Pack scattering = of_group(per_group::scattering);
      const Pack source = load(iterate_.optics, optic::of(g, optic::source), first);
      // The sweep scattered the light of the iterate before, and this much more is due.
      const Pack due = scattering * (departure + (source - of_group(per_group::energy)));
      total += (absorption + scattering) * departure + scattered_starlight(iterate_, g, first);
      scattered += due;
      put(grids_.row(Term::source, g, j, k) + i, weight * per_energy * due, live);
      put(grids_.row(Term::absorption, g, j, k) + i, weight * absorption, live);
      put(grids_.row(Term::emission, g, j, k) + i,
          is_frozen ? Pack(0.0) : per_slope * of_group(per_group::emission_slope), live);
      put(grids_.row(Term::leak, g, j, k) + i, weight * iterate_.inertia, live);
    }
    store(iterate_.cells, per_cell::total_gain, first, total);
    store(iterate_.cells, per_cell::gas_gain, first, total - scattered);
    put(grids_.row(GasTerm::total_source, j, k) + i, weight * per_energy * total, live);
    put(grids_.row(GasTerm::capacity, j, k) + i,
        is_frozen ? Pack(largest_term) : per_slope * inertia, live);
  }
}

void Diffusion::set_conductances(int j, int k) {
  const Mesh& mesh = iterate_.mesh;
  const int cells = mesh.axis(0).cells;
  const double per_area = 1 / unit_area_;
  int active = 0;
  for (const int axis : grids_.active_axes()) {
    const FaceLine face = iterate_.metric.face(axis, -1, j, k);
    const bool begins_domain = !mesh.neighbour(side_of(axis, false));
    const bool is_closed = begins_domain && axis > 0 && (axis == 1 ? j : k) == 0;
    const int first_face = begins_domain && axis == 0 ? 1 : 0;
    const std::ptrdiff_t stride = iterate_.optics.stride(axis);
    for (int i = 0; i < cells; i += lanes) {
      const Mask live = lanes_below(i, is_closed ? 0 : cells) & ~lanes_below(i, first_face);
      const Pack area = per_area * face.area.at(i);
      const Pack gap = 0.5 * face.length.at(i) * inverse(face.share.at(i));
      const Pack floor = 3 * iterate_.inertia + 2.0 * load(per_reach_.data() + i);
      for (int g = 0; g < iterate_.layout.groups(); ++g) {
        const double* damping = iterate_.optics.row(optic::of(g, optic::damping), j, k) + i;
        const Pack conductance =
            area * inverse(resistance(load(damping), load(damping - stride), gap, floor));
        put(grids_.conductance_row(active, g, j, k) + i, conductance, live);
        // A closed box has a whole family of equilibria, and a trace of a leak picks one.
        if (iterate_.inertia == 0 && axis == 0)
          put(grids_.row(Term::leak, g, j, k) + i, 1e-10 * conductance, live);
      }
    }
    ++active;
  }
}

/// Light leaves transparent gas at c/2 (Marshak's condition), and an opaque cell at c/4.
void Diffusion::add_open_side(Side side) {
  const int axis = axis_of(side);
  const int sign = is_upper(side) ? 1 : -1;
  const Box cells = open_sides_.cells_at(side);
  for_each_side_pack(iterate_, cells, [&](int g, Index first) {
    const FaceLine face = iterate_.metric.face(axis, sign, first[1], first[2]);
    const Pack damping = load(iterate_.optics, optic::of(g, optic::damping), first);
    const Pack transmitted = transmission(damping, damping, face.length.at(first[0])).transmitted;
    const Pack reentry = load(open_sides_.reentry(), 0, shifted(first, axis, sign));
    const Pack conductance = face.area.at(first[0]) * max(1.0 - reentry, Pack(0.0)) *
                             inverse(unit_area_ * (4.0 - 2.0 * transmitted));
    add(grids_.row(Term::leak, g, first[1], first[2]) + first[0],
        select(lanes_below(first[0], cells.end[0]), conductance, Pack(0.0)));
  });
}

void Diffusion::add_mismatch(int group, Index first, Pack power) {
  const auto [i, j, k] = first;
  const Pack scaled = power * (1 / (unit_area_ * unit_energy_));
  add(grids_.row(Term::source, group, j, k) + i, scaled);
  add(grids_.row(GasTerm::total_source, j, k) + i, scaled);
  store(iterate_.cells, per_cell::total_gain, first,
        load(iterate_.cells, per_cell::total_gain, first) +
            power / max(iterate_.metric.volume(j, k).at(i), Pack(tiny)));
}

}  // namespace halfmoon::radiation
