#include "Fluid/Diffusion/conduction.hpp"

#include "Grid/limiters.hpp"

namespace halfmoon::fluid {
namespace {

/// The first three are those of a `Conductivity`, but φ becomes 1/(5φ), or stays 0.
enum CellVariable : int { parallel, perpendicular, softness, temperature, cell_variables };

/// A row of faces. Its triples have the normal direction first.
struct Faces {
  ConstRows cells;  ///< this and the next two are those above the faces
  ConstRows gas;
  ConstRows background;  ///< on the faces; or null
  Triple<const double*> field;
  Triple<int> axes;
  Triple<std::ptrdiff_t> strides;  ///< in `cells`; 0 along a direction that is not active
  std::ptrdiff_t gas_stride;
  Triple<ScaledLine> to_below;  ///< the inverse distances to the neighbours
  Triple<ScaledLine> to_above;

  HALFMOON_INLINE Pack mean(int variable, int i) const {
    return 0.5 * (load(cells[variable] + i) + load(cells[variable] + i - strides[0]));
  }

  /// Along the face, from the four differences that touch it.
  template <class Combine>
  HALFMOON_INLINE Pack side_gradient(int direction, int i, Combine combine) const {
    const std::ptrdiff_t step = strides[direction];
    if (step == 0) return 0.0;
    const auto in_cell = [&](const double* t) HALFMOON_LAMBDA {
      return combine((load(t) - load(t - step)) * to_below[direction].at(i),
                     (load(t + step) - load(t)) * to_above[direction].at(i));
    };
    return combine(in_cell(cells[temperature] + i), in_cell(cells[temperature] + i - strides[0]));
  }

  HALFMOON_INLINE Triple<Pack> direction(int i) const {
    Triple<Pack> b;
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      b[c] = 0.5 * (load(field[c] + i) + load(field[c] + i - gas_stride));
      if (background.first != nullptr) b[c] += load(background[axes[c]] + i);
    });
    return scaled(b, inverse_sqrt(dot(b, b) + tiny));
  }

  /// α. Saturated heat moves like a wave, so its pressure is that on the side which it leaves.
  HALFMOON_INLINE Pack saturation(int i, Pack normal, Pack size_squared) const {
    const double* p = gas[Layout::pressure] + i;
    const Mask from_above = normal > Pack(0.0);
    const Pack own = select(from_above, load(p), load(p - gas_stride));
    const Pack ahead = select(from_above, load(p - gas_stride), load(p));
    const Pack behind = select(from_above, load(p + gas_stride), load(p - 2 * gas_stride));
    const Pack pressure = own + 0.5 * limiter::Minmod::slope(own - behind, ahead - own);
    const double* rho = gas[Layout::density] + i;
    const Pack per_pressure = inverse(pressure);
    const Pack excess =
        mean(softness, i) * per_pressure *
        positive_sqrt(size_squared * (0.5 * (load(rho) + load(rho - gas_stride)) * per_pressure));
    return inverse(1.0 + excess);
  }
};

template <bool Magnetic, bool Saturates>
[[gnu::flatten]] void conduct(const Faces& row, int end, double* flux, double* conductances) {
  const Faces faces = row;
  const auto combine = [](Pack a, Pack b) HALFMOON_LAMBDA {
    return Magnetic ? limiter::Mc::slope(a, b) : 0.5 * (a + b);
  };
  for (int i = 0; i < end; i += lanes) {
    const double* t = faces.cells[temperature] + i;
    Triple<Pack> gradient{(load(t) - load(t - faces.strides[0])) * faces.to_below[0].at(i), 0.0,
                          0.0};
    if constexpr (Magnetic || Saturates) {
      gradient[1] = faces.side_gradient(1, i, combine);
      gradient[2] = faces.side_gradient(2, i, combine);
    }
    const Pack isotropic = faces.mean(Magnetic ? perpendicular : parallel, i);
    Pack normal = isotropic * gradient[0];
    Pack size_squared = square(isotropic) * dot(gradient, gradient);
    Pack conductance = isotropic;
    if constexpr (Magnetic) {
      const Triple<Pack> b = faces.direction(i);
      const Pack along = faces.mean(parallel, i);
      const Pack slope = dot(b, gradient);
      normal += (along - isotropic) * b[0] * slope;
      size_squared += (square(along) - square(isotropic)) * square(slope);
      conductance += abs((along - isotropic) * b[0]);
    }
    const Pack share = Saturates ? faces.saturation(i, normal, size_squared) : Pack(1.0);
    store(flux + i, load(flux + i) - share * normal);
    store(conductances + i, share * conductance);
  }
}

}  // namespace

Conduction::Conduction(const Model& model)
    : model_(model),
      hook_rows_(model),
      dual_(model.mesh),
      cells_(model.mesh.shape(), cell_variables),
      conductances_(model.mesh.shape(), 3),
      saturates_(model.config.diffusion.saturates) {}

void Conduction::prepare(const Field& state, double time) {
  const FluidHooks& hooks = model_.hooks;
  for_each_row(grown(model_.mesh, model_.mesh.interior(), 1), [&](int j, int k) {
    const Rows cells = rows_of(cells_, j, k);
    const CellRow row = hook_rows_.row(state, j, k, time, cells);
    if (hooks.conductivity) {
      hook_rows_.for_each_point(row, [&](int i, Position x, const Gas& gas) {
        const Conductivity given = hooks.conductivity(x, gas, time);
        cells[parallel][i] = given.parallel;
        cells[perpendicular][i] = given.perpendicular;
        cells[softness][i] = given.saturation;
      });
    } else {
      hooks.fluid_fields.conductivities(row);
    }
    HookRows::require_valid(row, 3, "conductivity");
    for (int i = -lanes; i < row.span.end; i += lanes) {
      const Pack phi = load(cells[softness] + i);
      store(cells[softness] + i, select(phi > Pack(0.0), 0.2 * inverse(phi), Pack(0.0)));
      store(cells[temperature] + i,
            load(row.gas(Layout::pressure) + i) * inverse(load(row.gas(Layout::density) + i)));
    }
  });
}

void Conduction::add_energy_flux(int axis, const Field& state, int j, int k, double* flux) {
  const Mesh& mesh = model_.mesh;
  Faces faces{rows_of(std::as_const(cells_), j, k), rows_of(state, j, k),
              model_.background(axis, j, k)};
  faces.gas_stride = state.stride(axis);
  std::array<bool, 3> on_face{};
  on_face[axis] = true;
  for (int n = 0; n < 3; ++n) {
    const int along = faces.axes[n] = (axis + n) % 3;
    faces.field[n] = faces.gas[model_.layout.field + along];
    faces.strides[n] = mesh.active(along) ? cells_.stride(along) : 0;
    faces.to_below[n] = dual_.inverse_distance(along, {0, j, k}, on_face);
    faces.to_above[n] = dual_.inverse_distance(along, shifted({0, j, k}, along, 1), on_face);
  }
  const auto kernel = model_.layout.magnetic
                          ? (saturates_ ? conduct<true, true> : conduct<true, false>)
                          : (saturates_ ? conduct<false, true> : conduct<false, false>);
  kernel(faces, mesh.axis(0).cells + (axis == 0 ? 1 : 0), flux, conductances_.row(axis, j, k));
}

void Conduction::raise_rates(const Field& state, int j, int k, double* rates) const {
  const Mesh& mesh = model_.mesh;
  const double share = (model_.hooks.gamma - 1) / (2 * mesh.dimensions());
  for (int i = 0; i < mesh.axis(0).cells; i += lanes) {
    Pack sum(0.0);
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh.active(axis)) continue;
      const double* lower = conductances_.row(axis, j, k) + i;
      sum += (load(lower) + load(lower + conductances_.stride(axis))) *
             square(inverse_length(mesh, axis, j, k).at(i));
    }
    const Pack rate = share * sum * inverse(load(state.row(Layout::density, j, k) + i));
    store(rates + i, max(load(rates + i), rate));
  }
}

}  // namespace halfmoon::fluid
