// The functions of pluto.h that work on boxes and lines of cells.
#include <fmt/format.h>

#include "Core/error.hpp"
#include "Grid/boundaries.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/session.hpp"

using halfmoon::Index;
using halfmoon::Side;
using halfmoon::pluto::cells_of;
using halfmoon::pluto::first_side_word;
using halfmoon::pluto::session;

namespace {

constexpr int variables_first = 1;  // PRIM_ARRAY

Side side_of_word(int word) {
  if (word < first_side_word || word > first_side_word + 5)
    throw halfmoon::Error(fmt::format("{} is none of the sides X1_BEG to X3_END", word));
  return static_cast<Side>(word - first_side_word);
}

double& at(double*** q, Index cell) { return q[cell[2]][cell[1]][cell[0]]; }

/// `source(cell, n, edge)` moves a ghost to the cell that it copies. `n` is its index along the
/// normal, and `edge` that of the last cell inside.
template <class Source>
void copy_into_ghosts(double*** q, const RBox& box, Side side, double sign, Source source) {
  const int axis = axis_of(side);
  const Grid& grid = *session.grid->get();
  const int edge = is_upper(side) ? grid.lend[axis] : grid.lbeg[axis];
  for_each_cell(cells_of(box), [&](Index ghost) {
    Index inside = ghost;
    source(inside, inside[axis], edge);
    at(q, ghost) = sign * at(q, inside);
  });
}

double length_along(int axis, Index user) {
  const halfmoon::Mesh& mesh = session.grid->mesh();
  const Index& ghosts = mesh.shape().ghosts;
  return mesh.length(axis, {user[0] - ghosts[0], user[1] - ghosts[1], user[2] - ghosts[2]});
}

double pressure_in(const double* v) {
  const int pressure = session.code->variables.pressure;
  if (pressure < 0) throw halfmoon::Error("Enthalpy() and Entropy() need EOS IDEAL");
  return v[pressure];
}

}  // namespace

HALFMOON_REPLACEABLE void Boundary(const Data* /*d*/, int /*direction*/, Grid* /*grid*/) {
  session.fields->fill_ghosts_in_hook();
}

HALFMOON_REPLACEABLE void OutflowBoundary(double*** q, RBox* box, int side) {
  copy_into_ghosts(q, *box, side_of_word(side), 1, [](Index&, int& n, int edge) { n = edge; });
}

HALFMOON_REPLACEABLE void PeriodicBoundary(double*** q, RBox* box, int side) {
  const Side own = side_of_word(side);
  const Grid& grid = *session.grid->get();
  if (grid.nproc[axis_of(own)] > 1)
    throw halfmoon::Error("PeriodicBoundary() needs its direction on one rank");
  const int period = (is_upper(own) ? -1 : 1) * grid.np_int[axis_of(own)];
  copy_into_ghosts(q, *box, own, 1, [&](Index&, int& n, int /*edge*/) { n += period; });
}

HALFMOON_REPLACEABLE void ReflectiveBoundary(double*** q, int sign, int staggered, RBox* box,
                                             int side) {
  const Side own = side_of_word(side);
  const int shift = (is_upper(own) ? 1 : -1) - (staggered != 0 ? 1 : 0);
  copy_into_ghosts(q, *box, own, sign, [&](Index&, int& n, int edge) { n = 2 * edge - n + shift; });
}

HALFMOON_REPLACEABLE void PolarAxisBoundary(const Data* d, RBox* box, int side) {
  const Side own = side_of_word(side);
  const Grid& grid = *session.grid->get();
  const halfmoon::Geometry geometry = session.config->grid.geometry;
  const int phi = azimuthal_axis(geometry);
  if (phi < 0 || grid.nproc[phi] > 1)
    throw halfmoon::Error("PolarAxisBoundary() needs all of φ on one rank");
  const halfmoon::Vector signs = vector_signs(geometry, own, halfmoon::BoundaryKind::polaraxis);
  const HalfmoonVariables& variables = session.code->variables;
  const auto across = [&](Index& cell, int& n, int edge) {
    const int cells = grid.np_int[phi];
    n = 2 * edge - n + (is_upper(own) ? 1 : -1);
    cell[phi] = grid.lbeg[phi] + (cell[phi] - grid.lbeg[phi] + cells / 2 + cells) % cells;
  };
  for (int n = 0; n < variables.count; ++n) {
    double sign = 1;
    for (const int first :
         {1, variables.field, variables.radiation < 0 ? -1 : variables.radiation + 1}) {
      if (first > 0 && n >= first && n < first + 3) sign = signs[n - first];
    }
    copy_into_ghosts(d->Vc[n], *box, own, sign, across);
  }
}

HALFMOON_REPLACEABLE void RBoxEnlarge(RBox* box, int di, int dj, int dk) {
  const auto widen = [](int axis, int by, int& first, int& last) {
    const int step = session.grid->mesh().active(axis) ? (first <= last ? by : -by) : 0;
    first -= step;
    last += step;
  };
  widen(0, di, box->ibeg, box->iend);
  widen(1, dj, box->jbeg, box->jend);
  widen(2, dk, box->kbeg, box->kend);
}

HALFMOON_REPLACEABLE void RBoxCopy(RBox* box, Data_Arr to, Data_Arr from, int count, int order) {
  for_each_cell(cells_of(*box), [&](Index cell) {
    const auto [i, j, k] = cell;
    for (int n = 0; n < count; ++n) {
      if (order == variables_first) to[n][k][j][i] = from[n][k][j][i];
      if (order != variables_first) to[k][j][i][n] = from[k][j][i][n];
    }
  });
}

HALFMOON_REPLACEABLE double Length_1(int i, int j, int k, Grid* /*grid*/) {
  return length_along(0, {i, j, k});
}
HALFMOON_REPLACEABLE double Length_2(int i, int j, int k, Grid* /*grid*/) {
  return length_along(1, {i, j, k});
}
HALFMOON_REPLACEABLE double Length_3(int i, int j, int k, Grid* /*grid*/) {
  return length_along(2, {i, j, k});
}

HALFMOON_REPLACEABLE double* GetInverse_dl(const Grid* /*grid*/) {
  static std::vector<double> inverses;
  inverses.resize(session.grid->get()->np_tot[g_dir]);
  Index cell{g_i, g_j, g_k};
  for (cell[g_dir] = 0; cell[g_dir] < std::ssize(inverses); ++cell[g_dir])
    inverses[cell[g_dir]] = 1 / length_along(g_dir, cell);
  return inverses.data();
}

HALFMOON_REPLACEABLE void Enthalpy(double** v, double* h, int beg, int end) {
  for (int i = beg; i <= end; ++i) h[i] = g_gamma / (g_gamma - 1) * pressure_in(v[i]) / v[i][0];
}

HALFMOON_REPLACEABLE void Entropy(double** v, double* s, int beg, int end) {
  for (int i = beg; i <= end; ++i) s[i] = pressure_in(v[i]) / std::pow(v[i][0], g_gamma);
}

void halfmoon_check_finite(double** u, int beg, int end, const char* file, int line) {
  for (int i = beg; i <= end; ++i) {
    for (int n = 0; n < session.code->variables.count; ++n) {
      if (std::isnan(u[i][n]))
        throw halfmoon::Error(fmt::format("{}:{}: CheckNaN() finds one in variable {} at index {}",
                                          file, line, n, i));
    }
  }
}
