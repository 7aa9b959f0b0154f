#include "Pluto/conserved.hpp"

#include "Core/error.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

using Point = std::array<double, point_slots>;

double half_square(const double* v) { return (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]) / 2; }

double magnetic_energy(const Variables& variables, const double* values) {
  return variables.field < 0 ? 0 : half_square(values + variables.field);
}

/// Velocities and tracers go between their values and those times the density.
void scale_carried(const Variables& variables, double* values, double factor) {
  for (int n = 1; n <= 3; ++n) values[n] *= factor;
  for (int n = variables.tracers; n < variables.count; ++n) values[n] *= factor;
}

void make_conserved(const Variables& variables, double* values) {
  if (variables.pressure >= 0) {
    double& energy = values[variables.pressure];
    energy = energy / (g_gamma - 1) + values[0] * half_square(values + 1) +
             magnetic_energy(variables, values);
  }
  scale_carried(variables, values, values[0]);
}

void make_primitive(const Variables& variables, double* values) {
  scale_carried(variables, values, 1 / values[0]);
  if (variables.pressure < 0) return;
  double& pressure = values[variables.pressure];
  pressure = (g_gamma - 1) *
             (pressure - values[0] * half_square(values + 1) - magnetic_energy(variables, values));
}

void to_conserved(const Variables& variables, Data_Arr primitives, Index at, double* u) {
  for (int n = 0; n < variables.count; ++n) u[n] = primitives[n][at[2]][at[1]][at[0]];
  make_conserved(variables, u);
}

void to_primitive(const Variables& variables, const double* u, Data_Arr primitives, Index at) {
  Point v;
  std::copy_n(u, variables.count, v.begin());
  make_primitive(variables, v.data());
  for (int n = 0; n < variables.count; ++n) primitives[n][at[2]][at[1]][at[0]] = v[n];
}

}  // namespace

Box cells_of(const RBox& box) {
  return {
      {std::min(box.ibeg, box.iend), std::min(box.jbeg, box.jend), std::min(box.kbeg, box.kend)},
      {std::max(box.ibeg, box.iend) + 1, std::max(box.jbeg, box.jend) + 1,
       std::max(box.kbeg, box.kend) + 1}};
}

Conserved::Conserved(const Variables& variables, const Shape& shape)
    : variables_(variables),
      cells_{user_index(shape, {0, 0, 0}), user_index(shape, shape.cells)},
      values_(shape.with_ghosts().size() * variables.slots) {
  for (std::size_t n = 0; n < values_.size(); n += variables.slots) {
    cell_pointers_.push_back(&values_[n]);
  }
  const Box all = shape.with_ghosts();
  table_ = {
      shape, {}, [&](int j, int k) {
        const auto [i0, j0, k0] = user_index(shape, {0, j, k});
        return &cell_pointers_[i0 + all.extent(0) * (j0 + std::size_t{1} * all.extent(1) * k0)];
      }};
}

void Conserved::show(Data& data) {
  data.Uc = table_.get();
  for_each_cell(cells_, [&](Index at) {
    to_conserved(variables_, data.Vc, at, data.Uc[at[2]][at[1]][at[0]]);
  });
  as_shown_ = values_;
}

void Conserved::take(Data& data) {
  for_each_cell(cells_, [&](Index at) {
    const double* now = data.Uc[at[2]][at[1]][at[0]];
    const double* before = &as_shown_[now - values_.data()];
    if (std::equal(now, now + variables_.count, before)) return;
    Point from_primitives;
    to_conserved(variables_, data.Vc, at, from_primitives.data());
    if (!std::equal(before, before + variables_.count, from_primitives.begin())) return;
    to_primitive(variables_, now, data.Vc, at);
  });
}

}  // namespace halfmoon::pluto

using halfmoon::Index;
namespace pluto = halfmoon::pluto;

void RBoxDefine(int ibeg, int iend, int jbeg, int jend, int kbeg, int kend, int vpos, RBox* box) {
  const auto step = [](int first, int last) { return first <= last ? 1 : -1; };
  *box = {{ibeg}, {iend}, {jbeg},           {jend},           {kbeg},
          {kend}, vpos,   step(ibeg, iend), step(jbeg, jend), step(kbeg, kend)};
}

void PrimToCons3D(Data_Arr V, Data_Arr U, RBox* box) {
  for_each_cell(pluto::cells_of(*box), [&](Index at) {
    pluto::to_conserved(pluto::session.code->variables, V, at, U[at[2]][at[1]][at[0]]);
  });
}

int ConsToPrim3D(Data_Arr U, Data_Arr V, void* /*flag*/, RBox* box) {
  for_each_cell(pluto::cells_of(*box), [&](Index at) {
    pluto::to_primitive(pluto::session.code->variables, U[at[2]][at[1]][at[0]], V, at);
  });
  return 0;
}

HALFMOON_REPLACEABLE void PrimToConsLoc(double* v, double* u) {
  std::copy_n(v, pluto::session.code->variables.count, u);
  pluto::make_conserved(pluto::session.code->variables, u);
}

HALFMOON_REPLACEABLE int ConsToPrimLoc(double* u, double* v, void* /*flag*/) {
  std::copy_n(u, pluto::session.code->variables.count, v);
  pluto::make_primitive(pluto::session.code->variables, v);
  return 0;
}
