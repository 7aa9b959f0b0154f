#include "Driver/closures.hpp"

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Radiation/closure_kernels.hpp"
#include "Radiation/m1.hpp"
#include "RadiationHM/half_moment.hpp"
#include "RadiationHM/quadrant.hpp"

namespace halfmoon {

radiation::ClosureKernels closure_named(const std::string& name) {
  using namespace radiation;
  constexpr std::array closures{
      std::pair{"M1", kernels_of<M1>()},
      std::pair{"HALF_MOMENT", kernels_of<HalfMoment>()},
      std::pair{"QUADRANT", kernels_of<Quadrant>()},
  };

  std::vector<std::string> known;
  for (const auto& closure : closures) {
    if (same_word(name, known.emplace_back(closure.first))) return closure.second;
  }
  throw Error("definitions.h: RADIATION_CLOSURE is \"" + name + "\", but must be one of " +
              joined(known, ", "));
}

}  // namespace halfmoon
