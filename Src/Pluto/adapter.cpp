#include "Pluto/adapter.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Pluto/cooling_hooks.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/point_hooks.hpp"
#include "Pluto/row_hooks.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

/// The block that this rank will have. A check for another number of ranks splits its own way.
Mesh expected_mesh(GridConfig grid) {
  try {
    return Mesh(grid);
  } catch (const Error&) {
    grid.ranks = {0, 0, 0};
    return Mesh(grid);
  }
}

void begin_stage(int stage) {
  session.stage = stage;
  if (session.fields) session.fields->begin_stage();
}

void connect_gas(Problem& problem) {
  auto& hooks = problem.fluid_fields;
  hooks.begin_stage = begin_stage;
  hooks.initialise = [&problem](FluidFields& fields) {
    session.grid = std::make_unique<GridView>(fields.mesh, session.code->uses.grid_of_axes != 0);
    session.grid->tabulate_cells(session.code->uses.areas != 0);
    session.fields = std::make_shared<FieldHooks>(problem, fields);
    session.fields->start_gas(fields.vector_potential);
  };
  hooks.boundary = [](FluidFields& fields, Side side, int face_axis, const Box& ghosts,
                      double time) {
    session.fields->boundary(fields.primitives, side, face_axis, ghosts, time);
  };
  hooks.fill_ghosts = [] { session.fields->show_everything(); };
  if (!problem.config.fluid.internal_boundary) return;
  hooks.before_boundaries = [](FluidFields& fields, double time) {
    session.fields->internal_boundary(fields.primitives, time);
  };
}

void connect_radiation(Problem& problem) {
  auto& hooks = problem.radiation_fields;
  hooks.begin_stage = begin_stage;
  problem.radiation_outputs.insert("fir");
  hooks.initialise = [](RadiationField& field) { session.fields->start_radiation(field); };
  hooks.before_boundaries = [](RadiationField& field, double time) {
    session.fields->before_boundaries(field, time);
  };
  hooks.boundary = [](RadiationField& field, Side side, const Box& /*ghosts*/, double time) {
    session.fields->boundary(field, side, time);
  };
  const int irradiation = session.code->variables.irradiation;
  if (irradiation < 0) return;
  hooks.irradiate = [](RadiationField& field, double time) {
    session.fields->irradiate(field, time);
  };
  problem.outputs["fir"] = [irradiation](const Cell& cell) {
    session.grid->locate(cell.x);
    return session.fields->data().Vc[irradiation][g_k][g_j][g_i];
  };
}

void connect_outputs(Problem& problem) {
  problem.analysis = [](const Solution& /*solution*/) { session.fields->analyse(); };
  for (const std::string& name : problem.config.output.user_variables) {
    problem.outputs[name] = [name](const Cell& cell) {
      session.fields->compute_user_variables();
      session.grid->locate(cell.x);
      return session.fields->user_variable(name)[g_k][g_j][g_i];
    };
  }
}

}  // namespace

void attach(const UserCode& code, RunView& view) {
  session.code = &code;
  session.view = &view;
  view.started = [] { session.fields->finish_start(); };
}

void setup(Problem& problem) {
  const Config& config = problem.config;
  session.config = &config;
  session.problem = &problem;
  session.grid =
      std::make_unique<GridView>(expected_mesh(config.grid), session.code->uses.grid_of_axes != 0);
  session.set_clock();
  for (std::size_t n = 0; n < config.parameter_labels.size(); ++n) {
    g_inputParam[n] = config.parameter(config.parameter_labels[n]);
  }
  session.note(session.code->files);
  if (*session.code->doubts != 0) session.view->warnings.emplace_back(session.code->doubts);
  session.note(
      config.fluid.orbit.form == FargoForm::none
          ? "AMR and FARGO, which are flags of PLUTO's setup, are off: this is the plain grid\n"
          : "AMR, which is a flag of PLUTO's setup, is off: this is the plain grid\n");
  g_OmegaZ = problem.frame_rotation.value_or(g_OmegaZ);

  problem.fluid_fields.warn_of_cleaning = [](double divergence) {
    session.note(fmt::format(
        "warning: the initial magnetic field had a relative divergence of {:.2g}, which has been "
        "projected out; ASSIGN_VECTOR_POTENTIAL avoids that\n",
        divergence));
  };

  connect_point_hooks(problem);
  connect_row_hooks(problem);
  connect_cooling(problem);
  connect_gas(problem);
  if (config.radiation.enabled) connect_radiation(problem);
  connect_outputs(problem);

  // Units that use a global have their value only once Init has set it.
  const Units& units = config.units;
  if (std::isnan(units.density + units.length + units.velocity)) {
    problem.initial(session.grid->mesh().centroid({0, 0, 0}));
  }
  pass_constants(problem);
}

}  // namespace halfmoon::pluto
