#include "Driver/closures.hpp"

#include <map>

#include "Radiation/Explicit/closure_kernels.hpp"
#include "Radiation/m1.hpp"
#include "RadiationHM/half_moment.hpp"
#include "RadiationHM/quadrant.hpp"

namespace halfmoon {
namespace {

std::map<std::string, radiation::ClosureKernels> closures() {
  using namespace radiation;
  return {{"M1", kernels_of<M1>()},
          {"HALF_MOMENT", kernels_of<HalfMoment>()},
          {"QUADRANT", kernels_of<Quadrant>()}};
}

}  // namespace

std::vector<std::string> closure_names() {
  std::vector<std::string> names;
  for (const auto& closure : closures()) names.push_back(closure.first);
  return names;
}

radiation::ClosureKernels closure_named(const std::string& name) { return closures().at(name); }

}  // namespace halfmoon
