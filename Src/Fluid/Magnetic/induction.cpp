#include "Fluid/Magnetic/induction.hpp"

#include "Core/simd.hpp"
#include "Fluid/Magnetic/emf.hpp"

namespace halfmoon::fluid {
namespace {

void copy_row(const double* from, double sign, Span span, double* to) {
  for (int i = span.begin; i < span.end; i += lanes) store(to + i, sign * load(from + i));
}

void add_row(const double* from, double factor, int end, double* to) {
  for (int i = 0; i < end; i += lanes) store(to + i, load(to + i) + factor * load(from + i));
}

}  // namespace

Induction::Induction(const Model& model, const Tiling& tiling)
    : model_(model),
      tiling_(tiling),
      on_faces_(model.mesh, true),
      at_centres_(model.mesh, false),
      polar_axis_(model),
      centres_(tiling.shape, 3, tiling.finished(), -1),
      edges_(tiling.shape, 3, tiling.finished(), 0),
      zero_(Field::rows(tiling.shape, 1)),
      scratch_(Field::rows(tiling.shape, 5)) {}

void Induction::advance() {
  centres_.advance();
  edges_.advance();
}

void Induction::find_emf(const FaceStates& states, const FaceFluxes& fluxes,
                         const StageFields& stage, const Box& tile, int j, int k) {
  if (tiling_.margin > 0 && uses_centres(model_.config.emf_average)) {
    centred_emf(model_, stage.now, j, k, {-1, tile.end[0] + 1}, centres_.at());
  }
  for (int c = 0; c < 3; ++c) {
    Box edges = tile;
    for (int axis = 0; axis < 3; ++axis) edges.end[axis] += axis != c && tiling_.active(axis);
    if (!has_row(edges, j, k)) continue;
    find_component(c, states, fluxes, span_of(edges));
    polar_axis_.set_emf(c, j, k, edges_.at()[c]);
  }
}

void Induction::find_component(int c, const FaceStates& states, const FaceFluxes& fluxes,
                               Span span) {
  const Layout& layout = model_.layout;
  const int a = (c + 1) % 3;
  const int b = (c + 2) % 3;
  double* emf = edges_.at()[c];
  if (tiling_.active(a) && tiling_.active(b)) {
    const bool reconstructed = is_uct(model_.config.emf_average);
    const auto pair = [&](int normal, int other) -> FacePair {
      return {fluxes.at(normal, tiling_.below(other)), fluxes.at(normal),
              reconstructed ? states.left(normal)[layout.faces[other]] : nullptr,
              reconstructed ? states.right(normal)[layout.faces[other]] : nullptr};
    };
    const Place west = tiling_.below(a);
    const Place south = tiling_.below(b);
    const auto centre = [&](Place place) { return centres_.at(place)[c]; };
    edge_emf(model_,
             {c,
              span,
              pair(a, b),
              pair(b, a),
              {{{centre(south + west), centre(south)}, {centre(west), centre({})}}}},
             emf);
  } else if (tiling_.active(a)) {
    copy_row(fluxes.at(a)[layout.field + b], -1, span, emf);
  } else if (tiling_.active(b)) {
    copy_row(fluxes.at(b)[layout.field + a], 1, span, emf);
  }
}

void Induction::advance_faces(const StageFields& stage, const Box& tile, const Field* diffusion,
                              int j, int k) {
  for (int c = 0; c < 3; ++c) {
    const bool upper = c > 0 && tiling_.active(c);
    const Index row = shifted({0, j, k}, c, upper ? 1 : 0);
    const Box faces = model_.layout.staggered(c) ? faces_of(tile, c) : tile;
    if (!has_row(faces, row[1], row[2])) continue;
    const Place place = tiling_.finished() - (upper ? tiling_.below(c) : Place{});
    const auto across = [&](int axis) -> Curl::Edges {
      if (!tiling_.active(axis)) return {zero_.row(0), zero_.row(0)};
      const int component = 3 - c - axis;
      return {edges_.at(place)[component], edges_.at(place - tiling_.below(axis))[component]};
    };
    const int variable = model_.layout.faces[c];
    on_faces_.advance(
        c, row[1], row[2], across((c + 1) % 3), across((c + 2) % 3), stage.weights,
        {stage.start.row(variable, row[1], row[2]), stage.now.row(variable, row[1], row[2]),
         stage.next.row(variable, row[1], row[2])},
        0, faces.end[0]);
    if (diffusion == nullptr) continue;
    add_row(diffusion->row(variable, row[1], row[2]), stage.weights.dt, faces.end[0],
            stage.next.row(variable, row[1], row[2]));
  }
  if (has_row(tile, j, k)) polar_axis_.set_faces(stage.next, j, k);
}

ConstRows Induction::field_from_fluxes(const CellFluxes& fluxes, ConstRows gains,
                                       const StageFields& stage, int j, int k) {
  const Span span{0, tiling_.shape.cells[0]};
  for (int c = 0; c < 3; ++c) {
    const int variable = model_.layout.field + c;
    const int a = (c + 1) % 3;
    const int b = (c + 2) % 3;
    Curl::Edges across_a{zero_.row(0), zero_.row(0)};
    Curl::Edges across_b = across_a;
    if (tiling_.active(a)) across_a = {fluxes.lower[a][variable], fluxes.upper[a][variable]};
    if (tiling_.active(b)) {
      copy_row(fluxes.lower[b][variable], -1, span, scratch_.row(3));
      copy_row(fluxes.upper[b][variable], -1, span, scratch_.row(4));
      across_b = {scratch_.row(3), scratch_.row(4)};
    }
    at_centres_.advance(
        c, j, k, across_a, across_b, stage.weights,
        {stage.start.row(variable, j, k), stage.now.row(variable, j, k), scratch_.row(c)},
        span.begin, span.end);
    if (gains.first != nullptr)
      add_row(gains[variable], stage.weights.dt, span.end, scratch_.row(c));
  }
  return rows_of(scratch_);
}

}  // namespace halfmoon::fluid
