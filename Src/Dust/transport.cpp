#include "Dust/transport.hpp"

#include "Grid/boundaries.hpp"

namespace halfmoon::dust {
namespace {

constexpr int face_rows = GasLayout::per_dust;
/// No cell sends out more than this share of its dust in a stage, so densities stay positive.
constexpr double largest_share = 0.99;
/// The little that stays behind must make up for the velocity of what leaves. So from this share
/// on, the faces' velocities go over to the cell's own.
constexpr double draining_share = 0.9;
/// It keeps a draining cell from underflowing.
constexpr double least_density = 1e-200;

}  // namespace

/// The lower and upper faces of a row of cells along one axis.
struct Transport::Exits {
  std::array<Rows, 2> faces;
  int normal;  ///< the row of the velocity across them
  ConstRows mixing;
  const double* face_speeds;
  std::array<Divergence::Profile, 2> weights;

  /// Replaces the densities by the mass fluxes, and returns the density that they take per time.
  HALFMOON_INLINE Pack open(Pack rho, int i) const {
    Pack loss(0.0);
    unrolled<2>([&](auto upper) HALFMOON_LAMBDA {
      Pack speed = load(faces[upper][normal] + i);
      if (face_speeds != nullptr) speed -= load(face_speeds + i);
      Pack flux =
          max(load(faces[upper][density] + i), Pack(0.0)) * max(upper ? speed : -speed, Pack(0.0));
      if (mixing.first != nullptr) flux += rho * load(mixing[upper] + i);
      store(faces[upper][density] + i, flux);
      loss += flux * (weights[upper].scale * load(weights[upper].values + i));
    });
    return loss;
  }

  [[gnu::noinline]] void restrain(ConstRows cells, Pack share, int i) const {
    const Mask drains = share > Pack(draining_share);
    const Pack kept_slope =
        max((largest_share - share) / (largest_share - draining_share), Pack(0.0));
    for (const Rows& face : faces) {
      const Pack flux = load(face[density] + i);
      store(face[density] + i,
            select(share > Pack(largest_share), flux * (largest_share / share), flux));
      for (int n = velocity; n < velocity + 3; ++n) {
        const Pack own = load(cells[n] + i);
        const Pack on_face = load(face[n] + i);
        store(face[n] + i, select(drains, own + kept_slope * (on_face - own), on_face));
      }
    }
  }
};

Transport::Transport(const Model& model, const Tiling& tiling, const Mixing& mixing,
                     const Forces& forces)
    : model_(model),
      tiling_(tiling),
      mixing_(mixing),
      forces_(forces),
      stencils_(model.mesh),
      span_{-lanes, model.mesh.axis(0).cells + 1},
      flux_rows_(model.heats_gas ? energy + 1 : energy) {
  for (int axis = 0; axis < 3; ++axis) {
    if (tiling.active(axis)) directions_.push_back(direction_along(axis));
  }
}

Transport::Direction Transport::direction_along(int axis) const {
  const SchemeConfig& scheme = model_.config.scheme;
  const bool even = is_even(model_.mesh.config(), axis);
  const auto kernel = [&](Limiter usual) {
    const Limiter limiter = scheme.limiter == Limiter::by_variable ? usual : scheme.limiter;
    return reconstruction_kernel(scheme.reconstruction, limiter, even);
  };
  const Axis& x = model_.mesh.axis(axis);
  const auto weight = [&](int upper) {
    return Line(x.cells, [&](int n) {
      return n + upper < x.cells + Line::margin ? x.area[n + upper] * std::abs(x.inverse_volume[n])
                                                : 0;
    });
  };
  const int fluids = model_.layout.dust_fluids;
  return {axis,
          kernel(Limiter::mc),
          kernel(Limiter::van_leer),
          weight(0),
          weight(1),
          Field::rows(tiling_.shape, face_rows),
          Ring(tiling_.shape, face_rows * (axis == 0 ? 1 : fluids), tiling_.below(axis), 0),
          Ring(tiling_.shape, flux_rows_ * fluids, tiling_.finished(), 0),
          Field::rows(tiling_.shape, 2)};
}

void Transport::advance() {
  for (Direction& along : directions_) {
    along.upper.advance();
    along.fluxes.advance();
  }
}

Transport::Exits Transport::exits(Direction& along, int fluid, int j, int k) const {
  const Mesh& mesh = model_.mesh;
  const int axis = along.axis;
  const auto weight = [&](const Line& line) -> Divergence::Profile {
    if (axis == 0) return {line.data()};
    return {mesh.arc_mean(axis).data(), axis == 1 ? line[j] : line[k] * mesh.sine_mean()[j]};
  };
  return {{rows_of(along.lower), along.upper.at().from(axis == 0 ? 0 : face_rows * fluid)},
          velocity + axis,
          mixing_ ? ConstRows(rows_of(along.mixing)) : ConstRows{},
          model_.face_speeds(axis, j, k),
          {weight(along.lower_weight), weight(along.upper_weight)}};
}

void Transport::reconstruct(Direction& along, ConstRows cells, const Field& like, int fluid, int j,
                            int k) {
  const std::array<Rows, 2> faces = exits(along, fluid, j, k).faces;
  const ReconstructionRow row{
      along.axis, span_,   cells, like.stride(along.axis), stencils_.row(along.axis, j, k),
      faces[0],   faces[1]};
  along.of_density(row, density, density + 1);
  along.of_velocity(row, velocity, velocity + 3);
}

template <int Directions>
[[gnu::flatten]] void Transport::send_out(ConstRows cells, double dt, int fluid, int j, int k) {
  std::array<Exits, Directions> all;
  for (int n = 0; n < Directions; ++n) all[n] = exits(directions_[n], fluid, j, k);
  const Span span = span_;
  for (int i = span.begin; i < span.end; i += lanes) {
    const Pack rho = load(cells[density] + i);
    Pack loss(0.0);
    unrolled<Directions>([&](auto n) HALFMOON_LAMBDA { loss += all[n].open(rho, i); });
    const Pack spare = max(rho - least_density, Pack(tiny));
    if (any(dt * loss > draining_share * spare)) [[unlikely]] {
      const Pack share = select(dt * loss > draining_share * spare, dt * loss / spare, Pack(0.0));
      for (int n = 0; n < Directions; ++n)
        exits(directions_[n], fluid, j, k).restrain(cells, share, i);
    }
  }
}

/// Beyond a wall stands the exact mirror image of what meets it, and beyond a disk's open side
/// there is no dust that could enter.
void Transport::close_sides(Direction& along, int fluid, int j, int k) const {
  const Mesh& mesh = model_.mesh;
  const int axis = along.axis;
  for (const bool upper : {false, true}) {
    const Side side = side_of(axis, upper);
    const int face = upper ? mesh.axis(axis).cells : 0;
    const bool is_wall = is_mirror(mesh.config().boundary(side));
    if (mesh.neighbour(side) || (axis > 0 && Index{0, j, k}[axis] != face)) continue;
    if (!is_wall && !mesh.config().continues_disk(side)) continue;
    const Rows left = along.upper.at(tiling_.below(axis)).from(axis == 0 ? 0 : face_rows * fluid);
    const Rows inside = upper ? left : rows_of(along.lower);
    const Rows beyond = upper ? rows_of(along.lower) : left;
    const Span faces = axis == 0 ? Span{face, face + 1} : span_of(mesh.interior());
    for (int n = 0; n < face_rows; ++n) {
      const double sign = !is_wall ? 0 : (n == velocity + axis ? -1 : 1);
      for (int i = faces.begin; i < faces.end; ++i) beyond[n][i] = sign * inside[n][i];
    }
  }
}

[[gnu::flatten]] void Transport::find_fluxes(Direction& along, int fluid, int j, int k) const {
  const int axis = along.axis;
  const ConstRows left =
      along.upper.at(tiling_.below(axis)).from(axis == 0 ? 0 : face_rows * fluid);
  const ConstRows right = rows_of(along.lower);
  const Rows flux = along.fluxes.at().from(flux_rows_ * fluid);
  const double* frame_speed = forces_.frame_speed(axis, j, k);
  const double* potential = forces_.potential(axis, j, k);
  double* along_orbit = flux[velocity + azimuthal_axis(model_.mesh.geometry())];
  const bool with_energy = model_.heats_gas;
  const int end = model_.mesh.axis(0).cells + (axis == 0 ? 1 : 0);
  for (int i = 0; i < end; i += lanes) {
    const Pack forth = load(left[density] + i);
    const Pack back = load(right[density] + i);
    const Pack mass = forth - back;
    Pack twice_energy(0.0);
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const Pack v_forth = load(left[velocity + c] + i);
      const Pack v_back = load(right[velocity + c] + i);
      const Pack carried_forth = forth * v_forth;
      const Pack carried_back = back * v_back;
      store(flux[velocity + c] + i, carried_forth - carried_back);
      if (with_energy) twice_energy += carried_forth * v_forth - carried_back * v_back;
    });
    store(flux[density] + i, mass);
    if (frame_speed != nullptr)
      store(along_orbit + i, load(along_orbit + i) + mass * load(frame_speed + i));
    if (!with_energy) continue;
    store(flux[energy] + i, potential == nullptr ? 0.5 * twice_energy
                                                 : 0.5 * twice_energy + mass * load(potential + i));
  }
}

void Transport::visit(const SharedStage& stage, const Box& tile, int j, int k) {
  const auto has_faces = [&](const Direction& along) {
    return has_row(faces_of(tile, along.axis), j, k);
  };
  const auto has_cells = [&](const Direction& along) {
    return has_row(tiling_.cells_around_faces(tile, along.axis), j, k);
  };
  if (std::ranges::none_of(directions_, has_cells)) return;
  for (Direction& along : directions_) {
    if (mixing_) mixing_.find_speeds(stage.now, along.axis, j, k, span_, rows_of(along.mixing));
  }
  for (int fluid = 0; fluid < model_.layout.dust_fluids; ++fluid) {
    const ConstRows cells = rows_of(stage.now, j, k).from(model_.layout.dust(fluid));
    for (Direction& along : directions_) reconstruct(along, cells, stage.now, fluid, j, k);
    if (directions_.size() == 1) send_out<1>(cells, stage.dt, fluid, j, k);
    if (directions_.size() == 2) send_out<2>(cells, stage.dt, fluid, j, k);
    if (directions_.size() == 3) send_out<3>(cells, stage.dt, fluid, j, k);
    for (Direction& along : directions_) {
      if (!has_faces(along)) continue;
      close_sides(along, fluid, j, k);
      find_fluxes(along, fluid, j, k);
    }
  }
}

CellFluxes Transport::finished(int fluid) const {
  CellFluxes fluxes;
  for (const Direction& along : directions_) {
    const Place cells = tiling_.finished();
    fluxes.lower[along.axis] = along.fluxes.at(cells).from(flux_rows_ * fluid);
    fluxes.upper[along.axis] =
        along.fluxes.at(cells - tiling_.below(along.axis)).from(flux_rows_ * fluid);
  }
  return fluxes;
}

}  // namespace halfmoon::dust
