#include "Step/surroundings.hpp"

namespace halfmoon {

void find_pull_of_masses(const Surroundings& surroundings, const Mesh& mesh, int j, int k,
                         Rows pull) {
  const RowFrame frame(mesh, j, k);
  const int end = mesh.axis(0).cells;
  const Planar uniform = frame.from_grid(surroundings.uniform_pull);
  for (const PointMass& its_mass : surroundings.masses) {
    const PointMass mass = its_mass;
    const bool is_first = &its_mass == &surroundings.masses.front();
    const bool is_last = &its_mass == &surroundings.masses.back();
    const Planar place = frame.from_grid(mass.place);
    for (int i = 0; i < end; i += lanes) {
      Triple<Pack> sum = is_first ? Triple<Pack>{uniform[0], uniform[1], 0.0}
                                  : load_triple(pull[0] + i, pull.pitch);
      const Triple<Pack> way = frame.way_to(place, i);
      const Pack strength = mass.gm * smoothed_inverse_cube(way, mass.smoothing);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA { sum[c] += strength * way[c]; });
      store_triple(pull[0] + i, pull.pitch, is_last ? frame.components(sum) : sum);
    }
  }
}

}  // namespace halfmoon
