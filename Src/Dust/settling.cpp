#include "Dust/settling.hpp"

#include "Core/error.hpp"
#include "Grid/failures.hpp"
#include "Grid/packs.hpp"
#include "Grid/transfer.hpp"

namespace halfmoon::dust {
namespace {

enum Column : int { mass, pressure, steepness, variables };

/// Dust sinks at t_s ∇p/ρ and diffuses back at D ∇ln ε, so d ln ε/d ln p = t_s p/(ρ D). With
/// Epstein's drag in an isothermal disk, that gives the profile of Fromang & Nelson (2009).
Field describe_columns(const Model& model, const Stopping& stopping, const Mixing& mixing,
                       int species) {
  constexpr double steepest = 1e30;
  const Mesh& mesh = model.mesh;
  const Field& gas = model.matter.gas();
  Field columns(mesh.shape(), variables);
  Stopping::Rows rates(stopping, {species});
  for_each_row(mesh.interior(), [&](int j, int k) {
    const ScaledLine rate = rates.find({gas, gas}, j, k)[0];
    for (int i = 0; i < mesh.axis(0).cells; i += lanes) {
      const Pack resistance = rate.at(i) * mixing.strength(gas, {i, j, k});
      store(columns, steepness, {i, j, k}, resistance);
    }
  });
  for_each_cell(mesh.interior(), [&](Index cell) {
    const Gas own = model.matter.gas_at(cell);
    columns(mass, cell) = own.rho * mesh.volume(cell);
    columns(pressure, cell) = own.prs;
    columns(steepness, cell) = std::min(own.prs / columns(steepness, cell), steepest);
  });
  return columns;
}

}  // namespace

// Every rank sums its whole columns, so the bits cannot depend on the ranks.
void settle(const Model& model, const Stopping& stopping, const Mixing& mixing, int species,
            Field& profiles) {
  if (!mixing) {
    throw Error(
        "`dust_profile settled` needs turbulence to hold the dust up: `dust_alpha`, "
        "`alpha_viscosity`, or the hook `dust_diffusivity`.");
  }
  const Mesh& mesh = model.mesh;
  const int axis = vertical_axis(mesh.config()).value();
  const int height = mesh.config().cells(axis);
  Field columns;
  parallel::attempt_together([&] { columns = describe_columns(model, stopping, mixing, species); });
  const auto gathered = [&](Column variable) {
    return gather_patch(mesh, columns, variable, [&](int rank) {
      return mesh.decomposition().block(rank).with(axis, 0, height);
    });
  };
  const Patch masses = gathered(mass);
  const Patch pressures = gathered(pressure);
  const Patch slopes = gathered(steepness);

  const Index origin = mesh.block().begin;
  std::vector<double> ratios(height);
  for_each_cell(mesh.block().with(axis, 0, 1), [&](Index foot) {
    const auto at = [&](int n) { return shifted(foot, axis, n); };
    // From the highest pressure outwards, since the steep ends would swamp the digits of the rest.
    int middle = 0;
    for (int n = 0; n < height; ++n) middle = pressures(at(n)) > pressures(at(middle)) ? n : middle;
    ratios[middle] = 0;
    for (const int way : {-1, 1}) {
      for (int n = middle + way; n >= 0 && n < height; n += way) {
        const double rise = (slopes(at(n)) + slopes(at(n - way))) / 2 *
                            std::log(pressures(at(n)) / pressures(at(n - way)));
        ratios[n] = std::min(ratios[n - way] + rise, 0.0);
      }
    }
    double gas = 0;
    double dust = 0;
    for (int n = 0; n < height; ++n) {
      ratios[n] = std::exp(ratios[n]);
      gas += masses(at(n));
      dust += masses(at(n)) * ratios[n];
    }
    for (int n = 0; n < mesh.axis(axis).cells; ++n) {
      Index cell{foot[0] - origin[0], foot[1] - origin[1], foot[2] - origin[2]};
      cell[axis] = n;
      profiles(species, cell) *= ratios[origin[axis] + n] * gas / dust;
    }
  });
}

}  // namespace halfmoon::dust
