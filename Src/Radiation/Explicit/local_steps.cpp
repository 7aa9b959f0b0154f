#include "Radiation/Explicit/local_steps.hpp"

#include <limits>

#include "Core/simd.hpp"

namespace halfmoon::radiation {

/// Light may cross 0.8 of a cell. In opaque cells it diffuses, and the step grows with the optical
/// depth of the narrowest side at the least extinction of the cell and its neighbours.
void set_local_steps(const Model& model, const Mesh& mesh, const Transport& transport,
                     const Field& state, int j, int k, Field& steps) {
  for (int i = 0; i < mesh.axis(0).cells; i += lanes) {
    Pack rate(0.0);
    Pack narrowest(std::numeric_limits<double>::max());
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh.active(axis)) continue;
      const Pack length =
          load(transport.length_line(axis) + i) * transport.length_factor(axis, j, k);
      rate += inverse(length);
      narrowest = min(narrowest, length);
    }
    const Pack crossing = 0.8 * inverse(rate);
    for (int g = 0; g < model.layout.groups(); ++g) {
      const double* extinction = state.row(model.layout.extinction(g), j, k) + i;
      Pack least = load(extinction);
      for (int axis = 0; axis < 3; ++axis) {
        const std::ptrdiff_t stride = mesh.active(axis) ? state.stride(axis) : 0;
        least = min(least, min(load(extinction - stride), load(extinction + stride)));
      }
      const double boost = model.config.diffusion_limiting ? 0.3 : 0;
      store(steps.row(g) + i, crossing * max(boost * least * narrowest, Pack(1.0)));
    }
  }
}

}  // namespace halfmoon::radiation
