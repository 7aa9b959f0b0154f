#include "Fluid/Diffusion/magnetic_diffusion.hpp"

#include "Grid/failures.hpp"

namespace halfmoon::fluid {
namespace {

constexpr int cross_terms = 3;
constexpr int whole_diffusivity = 6;

HALFMOON_INLINE Pack largest_of_three(ConstRows rows, int i) {
  return max(load(rows[0] + i), max(load(rows[1] + i), load(rows[2] + i)));
}

/// Of the four values at the corners of a square, from `corner` on.
HALFMOON_INLINE Pack sum_of_four(const double* corner, std::ptrdiff_t a, std::ptrdiff_t b) {
  return (load(corner) + load(corner + a)) + (load(corner + b) + load(corner + a + b));
}

Line openness_along(const Mesh& mesh, int axis) {
  const GridConfig& grid = mesh.config();
  return {mesh.axis(axis).cells, [&](int n) {
            const int face = mesh.axis(axis).offset + n;
            const Side side = side_of(axis, face > 0);
            const bool is_wall = mesh.active(axis) && (face == 0 || face == grid.cells(axis)) &&
                                 grid.boundary(side) == BoundaryKind::reflective &&
                                 !is_singular(mesh, side);
            return is_wall ? 0.0 : 1.0;
          }};
}

/// The direction that ends on the axis, in a grid that has cells along φ.
int towards_axis(const Mesh& mesh) { return mesh.geometry() == Geometry::spherical ? 1 : 0; }

bool goes_round_axis(const Mesh& mesh) {
  const int phi = azimuthal_axis(mesh.geometry());
  return phi >= 0 && mesh.active(phi) &&
         (is_singular(mesh, side_of(towards_axis(mesh), false)) ||
          is_singular(mesh, side_of(towards_axis(mesh), true)));
}

}  // namespace

MagneticDiffusion::MagneticDiffusion(const Model& model, const DiffusiveSet& terms)
    : model_(model),
      terms_(terms),
      hook_rows_(model),
      current_(model.mesh, model.layout),
      curl_(model.mesh, true),
      edges_(model.mesh.shape(), 3),
      coefficients_(model.mesh.shape(), variables_needed(terms) - 3),
      scratch_(Field::rows(model.mesh.shape(), 4)) {
  for (int axis = 0; axis < 3; ++axis) openness_[axis] = openness_along(model.mesh, axis);
  if (goes_round_axis(model.mesh))
    rings_.emplace(model.mesh, azimuthal_axis(model.mesh.geometry()), true);
}

void MagneticDiffusion::prepare(const Field& state, double time) {
  const Mesh& mesh = model_.mesh;
  const Box cells = grown(mesh, mesh.interior(), 1);
  const bool needs_centres = terms_.ambipolar || model_.hooks.fluid_fields.ohmic_needs_current;
  current_.find(state, needs_centres ? cells : mesh.interior(), edges_);
  if (rings_ && needs_centres) join_edges_on_axis();
  parallel::attempt(
      [&] { for_each_row(cells, [&](int j, int k) { find_coefficients(state, j, k, time); }); });
  for_each_row(edges_of(mesh, mesh.interior(), 0), [&](int j, int k) {
    for (int c = 0; c < 3; ++c) find_emf(c, j, k);
  });
  if (rings_) join_edges_on_axis();
}

void MagneticDiffusion::find_coefficients(const Field& state, int j, int k, double time) {
  const CellRow row = hook_rows_.row(state, j, k, time, rows_of(coefficients_, j, k));
  if (terms_.ohmic) ask_ohmic(row);
  if (terms_.ambipolar) add_ambipolar(row);
}

void MagneticDiffusion::centre_current(int j, int k, double sign) {
  const int end = model_.mesh.axis(0).cells + 1;
  for (int c = 0; c < 3; ++c) {
    const double* edges = edges_.row(c, j, k);
    const std::ptrdiff_t a = stride(edges_, (c + 1) % 3);
    const std::ptrdiff_t b = stride(edges_, (c + 2) % 3);
    double* centres = scratch_.row(c);
    for (int i = -lanes; i < end; i += lanes)
      store(centres + i, (0.25 * sign) * sum_of_four(edges + i, a, b));
  }
}

void MagneticDiffusion::ask_ohmic(CellRow row) {
  const FluidHooks& hooks = model_.hooks;
  if (hooks.fluid_fields.ohmic_needs_current) centre_current(row.j, row.k, current_.handedness());
  row.current = rows_of(scratch_);
  if (hooks.ohmic_diffusivity) {
    hook_rows_.for_each_point(row, [&](int i, Position x, const Gas& gas) {
      row.values[0][i] = row.values[1][i] = row.values[2][i] =
          hooks.ohmic_diffusivity(x, gas, row.time);
    });
  } else {
    hooks.fluid_fields.ohmic_diffusivities(row);
  }
  HookRows::require_valid(row, 3, "ohmic_diffusivity");
  const Pack cap(hooks.fluid_fields.largest_diffusivity);
  for (int c = 0; c < 3; ++c) {
    double* values = row.values[c];
    for (int i = -lanes; i < row.span.end; i += lanes)
      store(values + i, min(load(values + i), cap));
  }
}

void MagneticDiffusion::add_ambipolar(CellRow row) {
  const FluidHooks& hooks = model_.hooks;
  const Rows result = std::exchange(row.values, rows_of(scratch_).from(3));
  if (hooks.ambipolar_diffusivity) {
    hook_rows_.for_each_point(row, [&](int i, Position x, const Gas& gas) {
      row.values[0][i] = hooks.ambipolar_diffusivity(x, gas, row.time);
    });
  } else {
    hooks.fluid_fields.ambipolar_diffusivities(row);
  }
  HookRows::require_valid(row, 1, "ambipolar_diffusivity");
  centre_current(row.j, row.k, 1);

  const Pack cap(hooks.fluid_fields.largest_diffusivity);
  const bool has_ohmic = terms_.ohmic;
  const ConstRows centres = rows_of(scratch_);
  for (int i = -lanes; i < row.span.end; i += lanes) {
    const Triple<Pack> field = load_triple(row.field[0] + i, row.field.pitch);
    const Triple<Pack> current = load_triple(centres[0] + i, centres.pitch);
    const Triple<Pack> b = scaled(field, inverse_sqrt(dot(field, field) + tiny));
    const Pack eta = min(load(centres[3] + i), cap);
    store(result[whole_diffusivity] + i, has_ohmic ? largest_of_three(result, i) + eta : eta);
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      constexpr int d = (c + 1) % 3;
      constexpr int e = (c + 2) % 3;
      const Pack own = eta * (1.0 - b[c] * b[c]);
      store(result[c] + i, has_ohmic ? load(result[c] + i) + own : own);
      store(result[cross_terms + c] + i, -eta * b[c] * (b[d] * current[d] + b[e] * current[e]));
    });
  }
}

void MagneticDiffusion::find_emf(int component, int j, int k) {
  const Box edges = edges_of(model_.mesh, model_.mesh.interior(), component);
  if (!has_row(edges, j, k)) return;
  const std::ptrdiff_t a = -stride(coefficients_, (component + 1) % 3);
  const std::ptrdiff_t b = -stride(coefficients_, (component + 2) % 3);
  const double* own = coefficients_.row(component, j, k);
  const double* cross = terms_.ambipolar ? own + cross_terms * coefficients_.pitch() : nullptr;
  const double* along_row = component == 0 ? nullptr : openness_[0].data();
  const double weight =
      0.25 * (component == 1 ? 1 : openness_[1][j]) * (component == 2 ? 1 : openness_[2][k]);
  double* values = edges_.row(component, j, k);
  for (int i = 0; i < edges.end[0]; i += lanes) {
    Pack emf = sum_of_four(own + i, a, b) * load(values + i);
    if (cross != nullptr) emf += sum_of_four(cross + i, a, b);
    store(values + i, emf * (along_row == nullptr ? Pack(weight) : weight * load(along_row + i)));
  }
}

/// All edges on the axis are one and the same.
void MagneticDiffusion::join_edges_on_axis() {
  const Mesh& mesh = model_.mesh;
  const int normal = towards_axis(mesh);
  const int axial = 3 - normal - azimuthal_axis(mesh.geometry());
  RowTable means = rings_.value().table();
  rings_.value().find_means([&](Index first) { return load(edges_, axial, first); }, means);
  for (const bool upper : {false, true}) {
    const Side side = side_of(normal, upper);
    if (mesh.neighbour(side) || !is_singular(mesh, side)) continue;
    const int face = upper ? mesh.axis(normal).cells : 0;
    const Box edges = edges_of(mesh, grown(mesh, mesh.interior(), 1), axial);
    for_each_cell(edges.with(normal, face, face + 1),
                  [&](Index edge) { edges_(axial, edge) = means(0, edge); });
  }
}

void MagneticDiffusion::add_energy_flux(int axis, const Field& state, int j, int k,
                                        double* flux) const {
  // A component of E times the other one of B, on the two edges of a face where that E lies.
  struct Product {
    const double* emf;
    std::ptrdiff_t to_next_emf;
    const double* field;
    std::ptrdiff_t to_next_field;
  };
  const auto product = [&](int of_emf, int of_field) {
    return Product{edges_.row(of_emf, j, k), stride(edges_, of_field),
                   state.row(model_.layout.faces[of_field], j, k), stride(state, of_field)};
  };
  const std::ptrdiff_t across = state.stride(axis);
  const auto sum = [across](const Product& of, int i) HALFMOON_LAMBDA {
    const double* far = of.field + of.to_next_field + i;
    return load(of.emf + i) * (load(of.field + i) + load(of.field + i - across)) +
           load(of.emf + of.to_next_emf + i) * (load(far) + load(far - across));
  };
  const Product first = product((axis + 1) % 3, (axis + 2) % 3);
  const Product second = product((axis + 2) % 3, (axis + 1) % 3);
  const int end = model_.mesh.axis(0).cells + (axis == 0 ? 1 : 0);
  for (int i = 0; i < end; i += lanes)
    store(flux + i, load(flux + i) + 0.25 * (sum(first, i) - sum(second, i)));
}

void MagneticDiffusion::write_rates(Field& rates) const {
  const Mesh& mesh = model_.mesh;
  for_each_row(edges_of(mesh, mesh.interior(), 0), [&](int j, int k) {
    for (int c = 0; c < 3; ++c) {
      const Box faces = model_.layout.staggered(c) ? faces_of(mesh.interior(), c) : mesh.interior();
      if (!has_row(faces, j, k)) continue;
      const auto across = [&](int axis) -> Curl::Edges {
        const double* lower = edges_.row(3 - c - axis, j, k);
        return {lower, lower + stride(edges_, axis)};
      };
      curl_.write(c, j, k, across((c + 1) % 3), across((c + 2) % 3), -1,
                  rates.row(model_.layout.faces[c], j, k), span_of(faces));
    }
  });
}

void MagneticDiffusion::raise_rates(int j, int k, double* rates) const {
  const Mesh& mesh = model_.mesh;
  const ConstRows own = rows_of(coefficients_, j, k);
  std::array<ScaledLine, 3> per_length{};
  for (int axis = 0; axis < 3; ++axis) {
    per_length[axis] = inverse_length(mesh, axis, j, k);
    if (!mesh.active(axis)) per_length[axis].factor = 0;
  }
  const bool has_sum = terms_.ambipolar;
  const double share = 1.0 / mesh.dimensions();
  for (int i = 0; i < mesh.axis(0).cells; i += lanes) {
    const Pack largest = has_sum ? load(own[whole_diffusivity] + i) : largest_of_three(own, i);
    const Triple<Pack> crossings{per_length[0].at(i), per_length[1].at(i), per_length[2].at(i)};
    store(rates + i, max(load(rates + i), share * largest * dot(crossings, crossings)));
  }
}

}  // namespace halfmoon::fluid
