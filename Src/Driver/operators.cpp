#include "Driver/operators.hpp"

#include "Fluid/fluid_operator.hpp"
#include "Radiation/radiation_operator.hpp"

namespace halfmoon {

// With both of these, a step is: radiation over Δt/2, fluid over Δt, radiation over Δt/2.
std::vector<OperatorKind> operator_kinds() {
  return {
      kind_of<FluidOperator>("fluid", Splitting::after),
      kind_of<RadiationOperator>("radiation", Splitting::around),
  };
}

}  // namespace halfmoon
