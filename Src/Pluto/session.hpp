// The run, for the C functions, which get no context from their callers.
#pragma once

#include <memory>
#include <string>

#include "Core/config.hpp"
#include "Driver/run_view.hpp"
#include "Pluto/grid_view.hpp"
#include "Problem/problem.hpp"

namespace halfmoon::pluto {

class FieldHooks;

struct Session {
  const UserCode* code = nullptr;
  RunView* view = nullptr;
  const Config* config = nullptr;
  const Problem* problem = nullptr;
  std::unique_ptr<GridView> grid;
  std::shared_ptr<FieldHooks> fields;  ///< from InitDomain on
  std::string last_printed;
  const std::function<double(double dt)>* cool = nullptr;  ///< during SplitSource

  int stage = 1;  ///< of the Runge-Kutta step that the fluid or the radiation is taking
  /// Code that reads g_intStage finds the time of a stage by itself, from the start of the step.
  bool counts_stages = false;

  /// For what all ranks have to say, so that only the first says it.
  void note(const std::string& text) const {
    if (prank == 0) view->print("> " + text + "\n");
  }

  /// Sets g_time, g_dt and g_stepNumber: between steps, or for a stage at `time`.
  void set_clock() {
    stage = 1;
    set_clock(view->clock.time);
  }
  void set_clock(double time) {
    const Clock& clock = view->clock;
    g_time = counts_stages ? clock.time : time;
    g_dt = clock.dt;
    g_stepNumber = clock.step;
  }
};

extern Session session;

/// `path` if the working directory has such a file, otherwise that in the problem's folder.
std::string data_file(const std::string& path);

}  // namespace halfmoon::pluto
