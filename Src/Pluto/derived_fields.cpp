#include "Pluto/derived_fields.hpp"

#include "Pluto/session.hpp"

namespace halfmoon::pluto {

DerivedFields::DerivedFields(const Mesh& mesh, const GasLayout& layout)
    : mesh_(mesh), layout_(layout) {
  const UserCode& code = *session.code;
  if (code.uses.entropy != 0 && code.variables.slots > code.variables.count) {
    entropy_ = Field(mesh.shape(), 1);
    entropy_table_ = {entropy_, 0};
  }
  if (code.uses.current == 0 || !layout.magnetic) return;
  curl_.emplace(mesh, layout);
  current_ = Field(mesh.shape(), 3);
  for (int c = 0; c < 3; ++c) {
    current_tables_[c] = {current_, c, edge_shift(mesh.shape(), c)};
    current_arrays_[c] = current_tables_[c].get();
  }
}

void DerivedFields::show(const Field& gas, Data& data) {
  if (session.code->uses.mach != 0) find_mach_number(gas);
  if (entropy_.variables() > 0) {
    for_each_cell(mesh_.shape().with_ghosts(), [&](Index cell) {
      entropy_(0, cell) =
          gas(GasLayout::pressure, cell) / std::pow(gas(GasLayout::density, cell), g_gamma);
    });
    data.Vc[session.code->variables.count] = entropy_table_.get();
  }
  if (!curl_) return;
  const Box cells = grown(mesh_, mesh_.interior(), 1);
  curl_->find(gas, cells, current_);
  for (int c = 0; c < 3 && curl_->handedness() < 0; ++c)
    for_each_cell(fluid::edges_of(mesh_, cells, c), [&](Index edge) { current_(c, edge) *= -1; });
  data.J = current_arrays_.data();
}

void DerivedFields::find_mach_number(const Field& gas) const {
  g_maxMach = 0;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    const Gas own = layout_.get(gas, cell, mesh_, *session.problem);
    const double sound_speed = std::sqrt((layout_.thermal ? g_gamma : 1) * own.prs / own.rho);
    for (int axis = 0; axis < 3; ++axis) {
      if (mesh_.active(axis)) g_maxMach = std::max(g_maxMach, std::abs(own.v[axis]) / sound_speed);
    }
  });
}

}  // namespace halfmoon::pluto
