#include "Fluid/Magnetic/emf.hpp"

#include "Fluid/Riemann/face_frame.hpp"
#include "Fluid/Riemann/hll.hpp"

namespace halfmoon::fluid {
namespace {

/// The flux of a tangential field is a_L F_L + (1 - a_L) F_R - (d_R B_R - d_L B_L).
struct Upwinding {
  Pack left_weight;
  Pack left_diffusion;
  Pack right_diffusion;
};

/// (|b| - |a|)/(b - a).
HALFMOON_INLINE Pack mean_sign(Pack a, Pack b) { return (a + b) * inverse(abs(a) + abs(b) + tiny); }

/// Mignone & Del Zanna (2021), eqs. 44 to 46.
template <class Eq>
HALFMOON_INLINE Upwinding hlld_upwinding(const Eq& eq, const RiemannProblem& face) {
  const Contact contact =
      contact_between(eq.region(face.left, face.bn), eq.region(face.right, face.bn), face);
  const Pack left_gap = face.slowest - contact.speed;
  const Pack right_gap = face.fastest - contact.speed;
  const Pack left_alfven = -abs(face.bn * left_gap) * inverse_sqrt(contact.left_mass * left_gap);
  const Pack right_alfven = abs(face.bn * right_gap) * inverse_sqrt(contact.right_mass * right_gap);
  const Mask has_alfven_waves = right_alfven - left_alfven > 1e-9 * (right_gap - left_gap);
  const Pack inner_sign =
      select(has_alfven_waves, mean_sign(contact.speed + left_alfven, contact.speed + right_alfven),
             Pack(0.0));

  const auto diffusion = [&](Pack u, Pack gap, Pack alfven) HALFMOON_LAMBDA {
    const Pack speed = contact.speed + alfven;
    const Pack compression = (u - contact.speed) * gap * inverse(gap + alfven);
    return 0.5 * ((mean_sign(speed, contact.speed + gap) - inner_sign) * compression + abs(speed) -
                  inner_sign * speed);
  };
  return {0.5 + 0.5 * inner_sign, diffusion(face.left.u, left_gap, left_alfven),
          diffusion(face.right.u, right_gap, right_alfven)};
}

/// A blend of the Lax-Wendroff and Lax-Friedrichs fluxes (Toro & Titarev 2006).
HALFMOON_INLINE Upwinding gforce_upwinding(const RiemannProblem& face, double cfl) {
  const double wendroff = 1 / (1 + cfl);
  const Pack signal = max(-face.slowest, face.fastest);
  const Pack drift = 0.25 * wendroff * (face.left.u + face.right.u) * inverse(signal);
  const Pack friedrichs = 0.5 * (1 - wendroff) * signal;
  return {0.5, friedrichs + drift * face.left.u, friedrichs + drift * face.right.u};
}

template <class Eq>
void keep_for_uct(const Model& model, const RiemannRow row, ConstRows cells, std::ptrdiff_t stride,
                  Rows keep) {
  const Eq eq(row.gamma);
  const FaceFrame frame(row.axis, Eq::thermal, cells.pitch);
  const EmfAverage average = model.config.emf_average;
  const double* u = cells[Layout::velocity + row.axis];
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    RiemannProblem face = frame.read<Eq>(row, i);
    face.slowest = load(row.slowest + i);
    face.fastest = load(row.fastest + i);
    const FluxWeights hll = hll_weights(face.slowest, face.fastest);
    Upwinding upwinding{hll.left, hll.diffusion, hll.diffusion};
    if (average == EmfAverage::uct_hlld) upwinding = hlld_upwinding(eq, face);
    if (average == EmfAverage::uct_gforce) upwinding = gforce_upwinding(face, model.scheme.cfl);

    store(keep[kept::left_weight] + i, upwinding.left_weight);
    store(keep[kept::left_diffusion] + i, upwinding.left_diffusion);
    store(keep[kept::right_diffusion] + i, upwinding.right_diffusion);
    store(keep[kept::left_increment] + i, face.left.u - load(u + i - stride));
    store(keep[kept::right_increment] + i, face.right.u - load(u + i));
    store(keep[kept::tangential] + i, hll.left * face.left.v + hll.right * face.right.v);
    store(keep[kept::tangential + 1] + i, hll.left * face.left.w + hll.right * face.right.w);
  }
}

/// The direction of the mass flux. It turns over smoothly below a Mach number of a millionth, so
/// that round-off errors in gas at rest do not decide it.
void keep_flow_direction(const RiemannRow row, const double* mass_flux, Rows keep) {
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    const Pack scale =
        (load(row.left[0] + i) + load(row.right[0] + i)) * load(keep[kept::signal] + i);
    const Pack lean = 1e6 * load(mass_flux + i) * inverse(scale);
    store(keep[kept::left_weight] + i, clamp(0.5 + lean, Pack(0.0), Pack(1.0)));
  }
}

void keep_doubled_dissipation(const Layout& layout, const RiemannRow row, Rows flux) {
  for (int n = 0; n < 2; ++n) {
    const int t = (row.axis + 1 + n) % 3;
    for (int i = row.span.begin; i < row.span.end; i += lanes) {
      const auto physical = [&](ConstRows s) {
        return load(s[Layout::velocity + row.axis] + i) * load(s[layout.field + t] + i) -
               load(row.normal_field + i) * load(s[Layout::velocity + t] + i);
      };
      store(flux[layout.centred_count + kept::tangential + n] + i,
            2.0 * load(flux[layout.field + t] + i) -
                0.5 * (physical(row.left) + physical(row.right)));
    }
  }
}

// Below, the flux of B_b through an a-face is -E, and that of B_a through a b-face is +E.

/// Balsara & Spicer (1999).
void mean_emf(const EdgeRow row, int of_a_faces, int of_b_faces, double* emf) {
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    const auto sum = [&](const FacePair& faces, int variable) {
      return load(faces.below[variable] + i) + load(faces.above[variable] + i);
    };
    store(emf + i, 0.25 * (sum(row.b_faces, of_b_faces) - sum(row.a_faces, of_a_faces)));
  }
}

/// Gardiner & Stone (2005), eqs. 41 and 50: each face's E is carried to the edge with the slope
/// in the cell upwind of that face.
void contact_emf(const EdgeRow& row, int of_a_faces, int of_b_faces, int weight, double* emf) {
  const std::array flux{row.a_faces.below[of_a_faces], row.a_faces.above[of_a_faces],
                        row.b_faces.below[of_b_faces], row.b_faces.above[of_b_faces]};
  const std::array weights{row.a_faces.below[weight], row.a_faces.above[weight],
                           row.b_faces.below[weight], row.b_faces.above[weight]};
  const auto centres = row.centres;
  const Span span = row.span;
  for (int i = span.begin; i < span.end; i += lanes) {
    const Pack south = -load(flux[0] + i);
    const Pack north = -load(flux[1] + i);
    const Pack west = load(flux[2] + i);
    const Pack east = load(flux[3] + i);
    const Pack south_west = load(centres[0][0] + i);
    const Pack south_east = load(centres[0][1] + i);
    const Pack north_west = load(centres[1][0] + i);
    const Pack north_east = load(centres[1][1] + i);
    const auto carried = [&](Pack face, const double* left_weight, Pack left, Pack right) {
      return face + (right + load(left_weight + i) * (left - right));
    };
    const Pack along_b = carried(south, weights[0], west - south_west, east - south_east) +
                         carried(north, weights[1], west - north_west, east - north_east);
    const Pack along_a = carried(west, weights[2], south - south_west, north - north_west) +
                         carried(east, weights[3], south - south_east, north - north_east);
    store(emf + i, 0.25 * (along_a + along_b));
  }
}

/// The upwinded flux, normal to `faces`, of the field that is normal to `others`. The velocity on
/// each side of the edge is that of the face there, plus the increment towards the edge.
HALFMOON_INLINE Pack uct_flux(const FacePair& faces, const FacePair& others, int keep, int velocity,
                              int i) {
  const auto mean = [&](int what) HALFMOON_LAMBDA {
    return 0.5 * (load(faces.below[keep + what] + i) + load(faces.above[keep + what] + i));
  };
  const Pack left_velocity = load(others.below[keep + velocity] + i) + mean(kept::left_increment);
  const Pack right_velocity = load(others.above[keep + velocity] + i) + mean(kept::right_increment);
  const Pack left_weight = mean(kept::left_weight);
  return (left_weight * left_velocity + mean(kept::left_diffusion)) * load(faces.field_left + i) +
         ((1.0 - left_weight) * right_velocity - mean(kept::right_diffusion)) *
             load(faces.field_right + i);
}

/// Mignone & Del Zanna (2021), eq. 33.
void uct_emf(const EdgeRow row, int keep, double* emf) {
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    store(emf + i, uct_flux(row.b_faces, row.a_faces, keep, kept::tangential, i) -
                       uct_flux(row.a_faces, row.b_faces, keep, kept::tangential + 1, i));
  }
}

}  // namespace

void keep_for_edges(const Model& model, const RiemannRow& faces, ConstRows cells,
                    std::ptrdiff_t stride, Rows flux) {
  const Rows keep = flux.from(model.layout.centred_count);
  const EmfAverage average = model.config.emf_average;
  if (average == EmfAverage::contact) {
    keep_flow_direction(faces, flux[Layout::density], keep);
  } else if (average == EmfAverage::uct0) {
    std::fill(keep[kept::left_weight] + faces.span.begin, keep[kept::left_weight] + faces.span.end,
              0.5);
  } else if (average == EmfAverage::flux) {
    keep_doubled_dissipation(model.layout, faces, flux);
  } else if (is_uct(average) && model.layout.thermal) {
    keep_for_uct<Equations<true, true>>(model, faces, cells, stride, keep);
  } else if (is_uct(average)) {
    keep_for_uct<Equations<true, false>>(model, faces, cells, stride, keep);
  }
}

void centred_emf(const Model& model, const Field& state, int j, int k, Span span, Rows emf) {
  const ConstRows cells = rows_of(state, j, k);
  const Orbit* orbit = model.orbit();
  const ConstRows velocity = cells.from(Layout::velocity);
  const ConstRows field = cells.from(model.layout.field);
  const ConstRows background = model.background(centred, j, k);
  for (int i = span.begin; i < span.end; i += lanes) {
    std::array v{load(velocity[0] + i), load(velocity[1] + i), load(velocity[2] + i)};
    if (orbit != nullptr && orbit->axis == 1) v[1] -= load(orbit->of_cells(j, k) + i);
    if (orbit != nullptr && orbit->axis == 2) v[2] -= load(orbit->of_cells(j, k) + i);
    std::array b{load(field[0] + i), load(field[1] + i), load(field[2] + i)};
    if (background.first != nullptr)
      unrolled<3>([&](auto c) HALFMOON_LAMBDA { b[c] += load(background[c] + i); });
    store(emf[0] + i, v[2] * b[1] - v[1] * b[2]);
    store(emf[1] + i, v[0] * b[2] - v[2] * b[0]);
    store(emf[2] + i, v[1] * b[0] - v[0] * b[1]);
  }
}

void edge_emf(const Model& model, const EdgeRow& edges, double* emf) {
  const int keep = model.layout.centred_count;
  const int field_a = model.layout.field + (edges.component + 1) % 3;
  const int field_b = model.layout.field + (edges.component + 2) % 3;
  const EmfAverage average = model.config.emf_average;
  if (uses_centres(average)) {
    contact_emf(edges, field_b, field_a, keep + kept::left_weight, emf);
  } else if (is_uct(average)) {
    uct_emf(edges, keep, emf);
  } else if (average == EmfAverage::flux) {
    mean_emf(edges, keep + kept::tangential, keep + kept::tangential + 1, emf);
  } else {
    mean_emf(edges, field_b, field_a, emf);
  }
}

}  // namespace halfmoon::fluid
