#include "Core/diffusion_config.hpp"

#include "Core/fluid_config.hpp"
#include "Core/input.hpp"

namespace halfmoon {
namespace {

/// Puts the term into one of the two sets, and returns whether it is on.
bool read_term(const Entry& entry, bool DiffusiveSet::*term, DiffusionConfig& config) {
  if (entry.is_off()) return false;
  if (entry.is("SUPER_TIME_STEPPING")) entry.note("runs as RK_LEGENDRE");
  const bool is_split = entry.choice(
      {{"EXPLICIT", false}, {"YES", false}, {"RK_LEGENDRE", true}, {"SUPER_TIME_STEPPING", true}},
      false);
  DiffusiveSet& set = is_split ? config.split : config.in_stages;
  set.*term = true;
  return true;
}

void read_super_steps(Input& input, int dimensions, DiffusionConfig& config) {
  const Entry cfl = input.ini.find("CFL_par");
  const Entry longest = input.ini.find("rmax_par");
  const Entry order = input.definitions.find("RKL_ORDER");
  if (!config.split.any()) return;
  config.cfl = cfl.positive(0.8 / dimensions);
  if (config.cfl * dimensions > 0.9) {
    config.cfl = 0.9 / dimensions;
    cfl.note("lowered to 0.9 over the number of directions, at which the stages are stable");
  }
  config.longest_step = longest.positive(config.longest_step);
  config.is_second_order = order.integer(2, 1, 2) == 2;
}

}  // namespace

void read_diffusion_config(Input& input, int dimensions, FluidConfig& fluid) {
  Settings& definitions = input.definitions;
  DiffusionConfig& config = fluid.diffusion;
  fluid.viscosity = read_term(definitions.find("VISCOSITY"), &DiffusiveSet::viscosity, config);
  // The entropy needs the viscous heat, which the sweep cannot tell from the rest.
  if (fluid.entropy_switch == EntropySwitch::none) config.in_stages.viscosity = false;

  const auto read_if = [&](bool has_use, const char* need, const Entry& entry,
                           bool DiffusiveSet::*term) {
    if (has_use) {
      read_term(entry, term, config);
    } else if (!entry.is_off()) {
      entry.doubt(std::string("it needs ") + need, "the run goes without");
    }
  };
  const Entry old_ohmic = definitions.find("RESISTIVE_MHD");  // up to PLUTO 4.1
  const Entry ohmic = definitions.find("RESISTIVITY");
  read_if(fluid.magnetic, "PHYSICS MHD", ohmic ? ohmic : old_ohmic, &DiffusiveSet::ohmic);
  read_if(fluid.magnetic, "PHYSICS MHD", definitions.find("AMBIPOLAR_DIFFUSION"),
          &DiffusiveSet::ambipolar);
  read_if(!fluid.isothermal, "EOS IDEAL", definitions.find("THERMAL_CONDUCTION"),
          &DiffusiveSet::conduction);
  config.saturates = definitions.find("TC_SATURATED_FLUX").yes_no(true);
  read_super_steps(input, dimensions, config);
}

}  // namespace halfmoon
