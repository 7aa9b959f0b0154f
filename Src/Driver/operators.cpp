#include "Driver/operators.hpp"

#include "Fluid/fluid_operator.hpp"
#include "Radiation/radiation_operator.hpp"

namespace halfmoon {

// Explicit radiation takes Δt/2 before the fluid and Δt/2 after it. Implicit radiation takes one
// step of Δt after it.
std::vector<OperatorKind> operator_kinds() {
  return {
      kind_of<FluidOperator>("fluid", Splitting::after),
      kind_of<ExplicitRadiation>("radiation", Splitting::around),
      kind_of<ImplicitRadiation>("radiation", Splitting::after),
  };
}

}  // namespace halfmoon
