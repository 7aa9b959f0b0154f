#include "Driver/operators.hpp"

#include "Disk/Orbit/orbital_advection.hpp"
#include "Disk/Planets/planets.hpp"
#include "Disk/cooling.hpp"
#include "Disk/damping.hpp"
#include "Disk/noise.hpp"
#include "Dust/dust_operator.hpp"
#include "Fluid/Cooling/thin_cooling.hpp"
#include "Fluid/Diffusion/split_diffusion.hpp"
#include "Fluid/fluid_operator.hpp"
#include "Radiation/radiation_operator.hpp"
#include "Radiation/surface_cooling.hpp"

namespace halfmoon {

// Dust fluids move within the stages of the fluid, and only give their limit on the step after it.
// Planets and orbital advection use their first half to tell the fluid where they are and how fast
// the rings go, and move in their second. Explicit radiation takes Δt/2 before the fluid and Δt/2
// after it. Implicit radiation takes one step of Δt after it.
std::vector<OperatorKind> operator_kinds() {
  return {
      kind_of<FluidOperator>("fluid", Splitting::after),
      kind_of<DustOperator>("dust", Splitting::after),
      kind_of<Planets>("planets", Splitting::around),
      kind_of<OrbitalAdvection>("orbital advection", Splitting::around),
      kind_of<SplitDiffusion>("diffusion", Splitting::around),
      kind_of<ThinCooling>("thin cooling", Splitting::around),
      kind_of<Damping>("damping", Splitting::after),
      kind_of<Cooling>("cooling", Splitting::around),
      kind_of<SurfaceCooling>("surface cooling", Splitting::around),
      kind_of<ExplicitRadiation>("radiation", Splitting::around),
      kind_of<ImplicitRadiation>("radiation", Splitting::after),
      kind_of<Noise>("noise", Splitting::after),
  };
}

}  // namespace halfmoon
