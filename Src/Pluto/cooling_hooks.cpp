#include "Pluto/cooling_hooks.hpp"

#include "Core/error.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/point_hooks.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

/// From PLUTO 4.1 on, Radiat works on RHOE. Before that, it works on PRS.
double cooling_rate(Position x, double pressure, double time) {
  const Variables& variables = session.code->variables;
  if (session.cool == nullptr) session.set_clock(time);
  PointValues v;
  load_cell(x, v);
  v[variables.pressure] = pressure;
  v[variables.slots] = pressure / (g_gamma - 1);
  std::tie(gCooling_x1, gCooling_x2, gCooling_x3) = std::tie(x.x1, x.x2, x.x3);
  PointValues rates;
  rates[variables.pressure] = rates[variables.slots] = 0;
  session.code->cooling_rate(v.data(), rates.data());
  return -(rates[variables.slots] + rates[variables.pressure] / (g_gamma - 1));
}

double molecular_weight(Position x) {
  PointValues v;
  load_cell(x, v);
  return session.code->molecular_weight(v.data());
}

double split_source(double dt, const std::function<double(double)>& cool) {
  constexpr double unlimited = 1e38;
  HalfmoonTimeStep limits{unlimited, session.config->scheme.cfl};
  session.cool = &cool;
  session.fields->split_source(dt, limits);
  session.cool = nullptr;
  return session.config->fluid.cooling.law == CoolingConfig::Law::none ? unlimited : limits.dt_cool;
}

}  // namespace

void connect_cooling(Problem& problem) {
  const UserCode& code = *session.code;
  auto& hooks = problem.fluid_fields;
  if (code.uses.split_source != 0) hooks.split_source = split_source;
  if (problem.config.fluid.cooling.law != CoolingConfig::Law::tabulated) return;
  hooks.hydrogen_and_helium = {code.hydrogen, code.helium};
  if (code.uses.cooling_rate != 0) hooks.cooling_rate = cooling_rate;
  if (code.uses.molecular_weight != 0) hooks.molecular_weight = molecular_weight;
}

}  // namespace halfmoon::pluto

void halfmoon_cool(double dt, HalfmoonTimeStep* limits) {
  const auto* cool = halfmoon::pluto::session.cool;
  if (cool == nullptr)
    throw halfmoon::Error("CoolingSource() and PowerLawCooling() are for SplitSource() to call");
  limits->dt_cool = std::min(limits->dt_cool, (*cool)(dt));
}
