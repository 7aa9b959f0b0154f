#include "Fluid/Diffusion/viscous_stress.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Core/simd.hpp"
#include "Grid/scaled_line.hpp"

namespace halfmoon::fluid {
namespace {

constexpr int shear = 0;
constexpr int bulk = 1;

using Tensor = std::array<std::array<Pack, 3>, 3>;

/// τ = μ (∇v + ∇vᵀ) + (ζ - 2μ/3) (∇·v) I, with a μ of its own off the diagonal.
HALFMOON_INLINE Tensor newtonian_stress(const Tensor& gradient, Pack mu, Pack tangential_mu,
                                        Pack zeta) {
  const Pack isotropic =
      (zeta - (2.0 / 3.0) * mu) * (gradient[0][0] + gradient[1][1] + gradient[2][2]);
  Tensor stress;
#pragma GCC unroll 3
  for (int a = 0; a < 3; ++a) {
#pragma GCC unroll 3
    for (int b = 0; b < 3; ++b) {
      stress[a][b] = (a == b ? mu : tangential_mu) * (gradient[a][b] + gradient[b][a]);
    }
    stress[a][a] += isotropic;
  }
  return stress;
}

}  // namespace

/// The velocity and the stress at a pack of faces or centres.
struct ViscousStress::Local {
  std::array<Pack, 3> v;
  Tensor stress;
};

ViscousStress::ViscousStress(const Model& model)
    : model_(model),
      viscosities_(model.mesh.shape(), 2),
      rigid_(needs_rigid_weights(model.mesh.config())) {
  const Mesh& mesh = model.mesh;
  if (model.hooks.kinematic_viscosity) {
    kinematic_ = Table(mesh, model.hooks.kinematic_viscosity, false, 1);
    kinematic_.require_at_least(0, "kinematic_viscosity");
    kinematic_.drop_repeats();
  }
  if (model.hooks.fluid_fields.viscous_time) {
    viscous_time_ = Table(mesh, model.hooks.fluid_fields.viscous_time, false, 1);
    viscous_time_.drop_repeats();
  }
  for (int axis = 0; axis < 3; ++axis) spacing_[axis] = ViscousSpacing(mesh, axis);
  polar_rows_ = PolarRows(mesh, spacing_[0]);
  const bool spherical = mesh.geometry() == Geometry::spherical;
  const auto metric = [&](const Line& x1, const Line& x2) -> Metric {
    const auto inverse_sine = [&](int j) {
      return spherical ? (std::abs(std::sin(x2[j])) < 1e-6 ? 0 : 1 / std::sin(x2[j])) : 1;
    };
    const bool has_theta = spherical && mesh.active(1);
    return {Line(mesh.axis(0).cells, [&](int i) { return inverse_or_zero(x1[i]); }),
            Line(mesh.axis(1).cells, inverse_sine), Line(mesh.axis(1).cells, [&](int j) {
              return has_theta ? std::cos(x2[j]) * inverse_sine(j) : 0;
            })};
  };
  centres_ = metric(spacing_[0].position, spacing_[1].position);
  edges_ = metric(mesh.axis(0).edge, mesh.axis(1).edge);
}

void ViscousStress::prepare(const Field& state, double time) {
  const Mesh& mesh = model_.mesh;
  const Box cells = grown(mesh, mesh.interior(), 1);
  for_each_row(cells, [&](int j, int k) {
    const double* rho = state.row(Layout::density, j, k);
    const Rows viscosity = rows_of(viscosities_, j, k);
    for (int i = -line_doubles; i < cells.end[0]; i += lanes) {
      store(viscosity[shear] + i,
            kinematic_ ? load(rho + i) * load(kinematic_.row(centred, j, k) + i) : Pack(0.0));
    }
    for (int i = -line_doubles; viscous_time_ && i < cells.end[0]; i += lanes) {
      store(viscosity[shear] + i, load(state.row(Layout::pressure, j, k) + i) *
                                      load(viscous_time_.row(centred, j, k) + i));
    }
    if (model_.hooks.viscosity || model_.hooks.fluid_fields.viscosities)
      ask_hook(state, j, k, time);
  });
}

void ViscousStress::ask_hook(const Field& state, int j, int k, double time) {
  const Mesh& mesh = model_.mesh;
  const Span span{-1, mesh.axis(0).cells + 1};
  const Rows viscosity = rows_of(viscosities_, j, k);
  const auto refuse = [&](int i, Viscosity given) {
    throw Error(fmt::format("The `viscosity` hook gives shear = {} and bulk = {} in {}.",
                            given.shear, given.bulk, mesh.describe({i, j, k})));
  };
  const auto is_valid = [](Viscosity given) { return given.shear >= 0 && given.bulk >= 0; };
  if (const auto& whole_row = model_.hooks.fluid_fields.viscosities) {
    whole_row(state, j, k, time, viscosity[shear], viscosity[bulk]);
    for (int i = span.begin; i < span.end; ++i) {
      const Viscosity given{viscosity[shear][i], viscosity[bulk][i]};
      if (!is_valid(given)) refuse(i, given);
    }
    return;
  }
  for (int i = span.begin; i < span.end; ++i) {
    const Position x = mirrored_into_domain(mesh.config(), mesh.centre({i, j, k}));
    const Viscosity given = model_.hooks.viscosity(x, model_.gas(state, {i, j, k}), time);
    if (!is_valid(given)) refuse(i, given);
    viscosity[shear][i] += given.shear;
    viscosity[bulk][i] = given.bulk;
  }
}

/// `Location` is `centred` or the axis normal to the faces.
template <int Location, bool Rigid>
HALFMOON_INLINE ViscousStress::Local ViscousStress::at(const Field& state, Index first) const {
  const Mesh& mesh = model_.mesh;
  const int i = first[0];
  const int j = first[1];
  const int k = first[2];
  const auto along = [&](int axis, const Line& line) HALFMOON_LAMBDA {
    return axis == 0 ? load(line.data() + i) : Pack(line[first[axis]]);
  };
  // Interpolates across the face what `value` gives for a cell at some distance in `field`.
  const auto blend = [&](const Line& upper_share, const Field& field, auto value) HALFMOON_LAMBDA {
    if constexpr (Location == centred) {
      return value(0);
    } else {
      const Pack below = value(-field.stride(Location));
      return below + along(Location, upper_share) * (value(0) - below);
    }
  };
  const Line& face_share = spacing_[std::max(Location, 0)].upper_share;
  const auto here = [&](const Field& field, auto value)
                        HALFMOON_LAMBDA { return blend(face_share, field, value); };

  const bool is_polar_row = Rigid && Location == 0 && polar_rows_.contains[j];
  const Line& gradient_share = is_polar_row ? polar_rows_.upper_share : face_share;
  const Pack inverse_radius =
      along(0, is_polar_row ? polar_rows_.inverse_radius
                            : (Location == 0 ? edges_ : centres_).inverse_radius);
  const Metric& polar = Location == 1 ? edges_ : centres_;
  const bool turns_2 = is_angle(mesh.geometry(), 1);
  const bool turns_3 = is_angle(mesh.geometry(), 2);
  const std::array<Pack, 3> inverse_scale{
      1.0, turns_2 ? inverse_radius : Pack(1.0),
      turns_3 ? inverse_radius * polar.inverse_sine[j] : Pack(1.0)};

  // The derivative along `d`, times `scale`, of what `value` gives at some distance in `state`.
  const auto three_point = [&](int d, Pack scale, auto value) HALFMOON_LAMBDA {
    const ViscousSpacing& spacing = spacing_[d];
    const std::ptrdiff_t s = mesh.active(d) ? state.stride(d) : 0;
    const auto term = [&](int which) HALFMOON_LAMBDA {
      const int offset = d == 1 ? spacing.neighbour_offsets[j][which] : 2 * which - 1;
      return (scale * along(d, spacing.neighbour_weights[which])) * (value(offset * s) - value(0));
    };
    return term(0) + term(1);
  };
  // Near a pole the terms in 1/sin θ are large and cancel. They do so only within a cell, so a face
  // between two rows takes their sum from each.
  constexpr bool sums_in_cells = Rigid && Location == 1;

  Local local;
  std::array<Pack, 3> turned;  // the velocity, where the gradient along the face is taken
  Tensor gradient;             // [direction][component]
#pragma GCC unroll 3
  for (int c = 0; c < 3; ++c) {
    const double* v = state.row(Layout::velocity + c, j, k) + i;
    const auto velocity = [&](std::ptrdiff_t shift) HALFMOON_LAMBDA {
      return blend(gradient_share, state,
                   [&](std::ptrdiff_t cell) { return load(v + shift + cell); });
    };
    local.v[c] = here(state, [&](std::ptrdiff_t cell) { return load(v + cell); });
    turned[c] = velocity(0);
#pragma GCC unroll 3
    for (int d = 0; d < 3; ++d) {
      const std::ptrdiff_t s = mesh.active(d) ? state.stride(d) : 0;
      const auto centred_difference = [&](std::ptrdiff_t cell) {
        return load(v + cell + s) - load(v + cell - s);
      };
      if (d == Location) {
        gradient[d][c] =
            inverse_scale[d] * ((load(v) - load(v - s)) * along(d, spacing_[d].across_face));
      } else if (Rigid) {
        gradient[d][c] = three_point(d, inverse_scale[d], velocity);
      } else {
        gradient[d][c] = inverse_scale[d] *
                         (here(state, centred_difference) * along(d, spacing_[d].across_cell));
      }
    }
  }
  if constexpr (sums_in_cells) {
    const auto along_x3 = [&](int c, int row) HALFMOON_LAMBDA {
      const double* v = state.row(Layout::velocity + c, row, k) + i;
      const Pack derivative = three_point(2, centres_.inverse_sine[row],
                                          [&](std::ptrdiff_t shift) { return load(v + shift); });
      if (c == 0) return derivative;
      const Pack partner = load(state.row(Layout::velocity + 3 - c, row, k) + i);
      return derivative + (c == 2 ? 1 : -1) * centres_.cotangent[row] * partner;
    };
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      const Pack below = along_x3(c, j - 1);
      gradient[2][c] = (turns_3 ? inverse_radius : Pack(1.0)) *
                       (below + spacing_[1].upper_share[j] * (along_x3(c, j) - below));
    }
  }

  // The unit vectors turn: those of `direction` and `towards` into each other, along `direction`.
  const auto turn = [&](int direction, int towards, Pack rate) HALFMOON_LAMBDA {
    gradient[direction][direction] += rate * turned[towards];
    gradient[direction][towards] -= rate * turned[direction];
  };
  if (turns_2) turn(1, 0, inverse_radius);
  if (turns_3) turn(2, 0, inverse_radius);
  if (turns_2 && turns_3 && !sums_in_cells) turn(2, 1, inverse_radius * polar.cotangent[j]);

  const auto viscosity = [&](int which) HALFMOON_LAMBDA {
    const double* row = viscosities_.row(which, j, k) + i;
    return here(viscosities_, [&](std::ptrdiff_t cell) { return load(row + cell); });
  };
  const Pack mu = viscosity(shear);
  Pack tangential_mu = mu;
  if constexpr (Rigid && Location != centred)
    tangential_mu *= along(Location, spacing_[Location].grip);
  local.stress = newtonian_stress(gradient, mu, tangential_mu, viscosity(bulk));
  return local;
}

// A pack's store may alias anything. Only `__restrict` lets the weights be looked up once a row.
template <int Normal, bool Rigid>
[[gnu::flatten]] void ViscousStress::add_fluxes_along(const Field& state, int j, int k,
                                                      double* __restrict first_row) const {
  const Rows flux{first_row, state.pitch()};
  const int end = state.shape().cells[0] + (Normal == 0 ? 1 : 0);
  for (int i = 0; i < end; i += lanes) {
    if constexpr (Normal == 0) {
      for (const int which : {shear, bulk}) prefetch(viscosities_.row(which, j + 1, k) + i);
    }
    const Local face = at<Normal, Rigid>(state, {i, j, k});
    Pack work(0.0);
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      double* momentum = flux[Layout::velocity + c] + i;
      store(momentum, load(momentum) - face.stress[Normal][c]);
      work += face.stress[Normal][c] * face.v[c];
    }
    double* energy = flux[Layout::pressure] + i;
    if (model_.layout.thermal) store(energy, load(energy) - work);
  }
}

void ViscousStress::add_fluxes(int axis, const Field& state, int j, int k, Rows flux) const {
  if (rigid_) {
    if (axis == 0) add_fluxes_along<0, true>(state, j, k, flux.first);
    if (axis == 1) add_fluxes_along<1, true>(state, j, k, flux.first);
    if (axis == 2) add_fluxes_along<2, true>(state, j, k, flux.first);
  } else {
    if (axis == 0) add_fluxes_along<0, false>(state, j, k, flux.first);
    if (axis == 1) add_fluxes_along<1, false>(state, j, k, flux.first);
    if (axis == 2) add_fluxes_along<2, false>(state, j, k, flux.first);
  }
}

void ViscousStress::add_curvature(const Field& state, int j, int k, Rows rates) const {
  rigid_ ? add_curvature_with<true>(state, j, k, rates.first)
         : add_curvature_with<false>(state, j, k, rates.first);
}

template <bool Rigid>
[[gnu::flatten]] void ViscousStress::add_curvature_with(const Field& state, int j, int k,
                                                        double* __restrict first_row) const {
  const Rows rates{first_row, state.pitch()};
  const Mesh& mesh = model_.mesh;
  const int phi = azimuthal_axis(mesh.geometry());
  if (phi < 0) return;
  const bool spherical = mesh.geometry() == Geometry::spherical;
  for (int i = 0; i < state.shape().cells[0]; i += lanes) {
    const Local cell = at<centred, Rigid>(state, {i, j, k});
    const Pack curvature = load(mesh.arc_mean(phi).data() + i);
    const Pack along_phi = phi == 1 ? cell.stress[1][1] : cell.stress[2][2];
    double* radial = rates[Layout::velocity] + i;
    double* polar = rates[Layout::velocity + 1] + i;
    store(radial,
          load(radial) - curvature * (spherical ? along_phi + cell.stress[1][1] : along_phi));
    if (spherical) store(polar, load(polar) - curvature * mesh.axis(1).spreading[j] * along_phi);
  }
}

void ViscousStress::diffusion_rates(const Field& state, int j, int k, double* rates,
                                    bool strict) const {
  const Mesh& mesh = model_.mesh;
  const double share = 0.25 / mesh.dimensions();
  const ConstRows viscosity = rows_of(viscosities_, j, k);
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    const ScaledLine per_length = inverse_length(model_.mesh, axis, j, k);
    const std::ptrdiff_t stride = viscosities_.stride(axis);
    for (int i = 0; i < state.shape().cells[0]; i += lanes) {
      const auto larger = [&](std::ptrdiff_t cell) {
        const Pack mu = load(viscosity[shear] + i + cell);
        const Pack zeta = load(viscosity[bulk] + i + cell);
        return strict ? (4.0 / 3.0) * mu + zeta : max(mu, zeta);
      };
      const Pack rate = share * (larger(-stride) + 2.0 * larger(0) + larger(stride)) *
                        inverse(load(state.row(Layout::density, j, k) + i)) *
                        square(per_length.at(i));
      store(rates + i, axis == 0 ? rate : rate + load(rates + i));
    }
  }
}

}  // namespace halfmoon::fluid
