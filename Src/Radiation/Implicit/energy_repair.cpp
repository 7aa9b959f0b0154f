#include "Radiation/Implicit/energy_repair.hpp"

#include "Grid/communicator.hpp"
#include "Grid/exact_sum.hpp"

namespace halfmoon::radiation {
namespace {

/// No cell is moved by more than this many times its doubt.
constexpr double largest_repair = 5;

HALFMOON_INLINE Pack doubt(Pack correction, Pack value) {
  return min(abs(correction), 0.1 * value);
}

/// Writes each cell's unbalanced power over `total_gain`, and its doubt over `gas_gain`. Returns
/// the largest of either on this rank.
double audit_cells(Iterate& iterate, Diffusion& diffusion) {
  Field& cells = iterate.cells;
  const bool is_frozen = iterate.model.config.freeze_temperature;
  Pack largest(0.0);
  for_each_pack(iterate.mesh, [&](Index first, Mask live) HALFMOON_LAMBDA {
    const Pack volume = iterate.metric.volume(first[1], first[2]).at(first[0]);
    const Pack inertia = gas_inertia(iterate, first);
    const Pack warming = load(cells, per_cell::warming, first);
    // Gas whose temperature is frozen takes up whatever it is given.
    const Pack stored = is_frozen ? load(cells, per_cell::gas_gain, first) : inertia * warming;
    Pack lack = volume * (load(cells, per_cell::total_gain, first) - stored);
    Pack doubts = volume * inertia * doubt(warming, load(cells, per_cell::temperature, first));
    for (int g = 0; g < iterate.layout.groups(); ++g) {
      const Pack energy = load(iterate.groups, per_group::of(g, per_group::energy), first);
      const Pack correction = energy - iterate.seen_energy(g, first);
      const Pack rate = volume * iterate.inertia + diffusion.escape_rate(g, first, volume);
      lack -= rate * correction;
      doubts += rate * doubt(correction, energy);
    }
    lack = select(live, lack, Pack(0.0));
    doubts = select(live, doubts, Pack(0.0));
    store(cells, per_cell::total_gain, first, lack);
    store(cells, per_cell::gas_gain, first, doubts);
    largest = max(max(abs(lack), doubts), largest);
  });
  return largest_lane(largest);
}

}  // namespace

double repair_energy(Iteration& iteration) {
  Iterate& iterate = iteration.iterate();
  Field& cells = iterate.cells;
  const double largest = parallel::max(audit_cells(iterate, iteration.diffusion()));
  ExactSum lack(largest, iterate.mesh.domain().size());
  ExactSum doubts = lack;
  for_each_pack(iterate.mesh, [&](Index first, Mask /*live*/) HALFMOON_LAMBDA {
    lack.add(load(cells, per_cell::total_gain, first));
    doubts.add(load(cells, per_cell::gas_gain, first));
  });
  std::array<double, 2> sums{lack.part(), doubts.part()};
  add_parts(iterate.mesh, sums);

  const double share = std::clamp(sums[0] / (sums[1] + tiny), -largest_repair, largest_repair);
  for_each_pack(iterate.mesh, [&](Index first, Mask /*live*/) HALFMOON_LAMBDA {
    const Pack temperature = load(cells, per_cell::temperature, first);
    store(cells, per_cell::temperature, first,
          temperature + share * doubt(load(cells, per_cell::warming, first), temperature));
    for (int g = 0; g < iterate.layout.groups(); ++g) {
      const int variable = per_group::of(g, per_group::energy);
      const Pack energy = load(iterate.groups, variable, first);
      store(iterate.groups, variable, first,
            energy + share * doubt(energy - iterate.seen_energy(g, first), energy));
    }
  });
  return sums[0] / iterate.inertia;
}

}  // namespace halfmoon::radiation
