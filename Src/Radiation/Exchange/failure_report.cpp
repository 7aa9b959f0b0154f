#include "Radiation/Exchange/failure_report.hpp"

#include <fmt/format.h>

namespace halfmoon::radiation {

void report_failure(const Model& model, const Mesh& mesh, const ExchangeRow& row, int i,
                    Pack failed, Pack guess, Pack last, std::optional<std::string>& failure) {
  if (failure) return;
  const LaneValues flags = lanes_of(failed);
  const auto lane = static_cast<int>(std::ranges::find(flags, 1.0) - flags.begin());
  const Layout& layout = model.layout;
  double radiation = 0;
  for (int g = 0; g < layout.groups(); ++g) {
    for (int s = 0; s < layout.sectors(); ++s)
      radiation += row.updated.row(layout.energy(g, s))[i + lane];
  }
  failure = fmt::format(
      "the implicit radiation step found no temperature in {}: rho = {:.6g}, T = {:.6g} before "
      "and {:.6g} after up to {} iterations, enr = {:.6g}, extinction per length of group 1 = "
      "{:.6g}",
      mesh.describe({i + lane, row.j, row.k}), row.density[i + lane], lanes_of(guess)[lane],
      lanes_of(last)[lane], model.config.max_iterations, radiation,
      row.state(layout.extinction(0), {i + lane, row.j, row.k}));
}

}  // namespace halfmoon::radiation
