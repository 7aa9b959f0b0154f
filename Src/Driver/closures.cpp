#include "Driver/closures.hpp"

#include "Radiation/Explicit/closure_kernels.hpp"
#include "Radiation/m1.hpp"
#include "RadiationHM/half_moment.hpp"
#include "RadiationHM/octant.hpp"
#include "RadiationHM/quadrant.hpp"

namespace halfmoon {

std::vector<ClosureInfo> closures() {
  using namespace radiation;
  return {
      closure_of<M1>("M1"),
      closure_of<HalfMoment>("HALF_MOMENT"),
      closure_of<Quadrant>("QUADRANT"),
      closure_of<Octant>("OCTANT"),
  };
}

ClosureInfo closure_named(const std::string& name) {
  const std::vector<ClosureInfo> all = closures();
  return all.at(std::ranges::find(all, name, &ClosureInfo::name) - all.begin());
}

}  // namespace halfmoon
