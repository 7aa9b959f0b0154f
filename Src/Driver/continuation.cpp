#include "Driver/continuation.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Grid/communicator.hpp"
#include "IO/files.hpp"
#include "IO/grid_file.hpp"
#include "IO/output_folder.hpp"
#include "IO/stored_output.hpp"

namespace halfmoon {
namespace {

IndexLine requested_line(const Context& run, const RestartRequest& request) {
  const std::string& folder = run.folder();
  const std::vector<std::string> index = read_index(folder, request.format);
  const int number = request.number.value_or(static_cast<int>(index.size()) - 1);
  if (number >= 0 && number < std::ssize(index)) return parse_index_line(index[number]);

  std::string cause = fmt::format("{} lists only the outputs 0 to {}",
                                  index_path(folder, request.format), index.size() - 1);
  if (index.empty()) {
    cause =
        fmt::format("{} holds no such checkpoint and no {}.out", folder, name_of(request.format));
    const auto has = [&](Format format) { return file_exists(index_path(folder, format)); };
    if (has(Format::dbl) || has(Format::dbl_h5)) {
      cause += fmt::format("; {} is for dbl outputs, and {} for dbl.h5",
                           run.command.as_typed("-restart"), run.command.as_typed("-h5restart"));
    } else if (has(Format::flt) || has(Format::flt_h5) || has(Format::vtk)) {
      cause += "; its outputs are in single precision, which is not enough to go on from";
    }
  }
  throw Error("there is nothing to restart from: " + cause);
}

void require_finite(const Mesh& mesh, const OutputVariable& output, const std::string& source) {
  const Variable& variable = output.variable;
  const bool positive = output.role == OutputVariable::Role::required_and_positive;
  std::optional<std::string> failure;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const double value = (*variable.field)(variable.index, cell);
    if (failure || (std::isfinite(value) && (!positive || value > 0))) return;
    failure = fmt::format("{} is corrupt: {} is {} in {}", source, variable.name, value,
                          mesh.describe(cell));
  });
  parallel::throw_if_any(failure);
}

/// Of the simulation's variables, those that are its state and that the output has.
std::vector<OutputVariable> state_variables(const Context& run, Simulation& simulation,
                                            const IndexLine& line, const std::string& source) {
  std::vector<OutputVariable> wanted;
  std::vector<std::string> unused = line.names;
  for (const OutputVariable& output : simulation.outputs(line.clock.time)) {
    const Variable& variable = output.variable;
    if (output.role == OutputVariable::Role::none) continue;
    if (std::erase(unused, variable.name) > 0) {
      wanted.push_back(output);
    } else if (output.role != OutputVariable::Role::optional) {
      throw Error(
          fmt::format("{} does not match the settings: it lacks {}", source, variable.name));
    } else {
      run.log.warning(
          fmt::format("{} lacks {}, which keeps its initial value", source, variable.name));
    }
  }
  if (!unused.empty()) run.log.note(fmt::format("Not taken from {}: {}", source, joined(unused)));
  return wanted;
}

}  // namespace

RunState continue_from_output(const Context& run, const RestartRequest& request,
                              Simulation& simulation) {
  const std::string& folder = run.folder();
  const IndexLine line = requested_line(run, request);
  const std::string source = fmt::format("{} output {}", name_of(request.format), line.number);
  require_same_grid(read_shared(folder + "/grid.out"), folder + "/grid.out", run.config.grid);
  const auto arrays = find_arrays(run.mesh, run.config.dimensions, folder, request.format, line);
  const std::vector<OutputVariable> wanted = state_variables(run, simulation, line, source);
  std::vector<Variable> variables(wanted.size());
  std::ranges::transform(wanted, variables.begin(), &OutputVariable::variable);
  read_arrays(run.mesh, arrays, variables);
  for (const OutputVariable& output : wanted) require_finite(run.mesh, output, source);

  RunState run_state{exact_clock(folder, line).value_or(line.clock), line.clock.step, false, {}};
  // The last step of a run is cut short to end at tstop, and may be far below the stable one.
  run_state.clock.dt = std::max(run_state.clock.dt, 1e-6 * run.config.time.first_dt);
  for (const Format format : all_formats) {
    for (const std::string& text : read_index(folder, format)) {
      const IndexLine earlier = parse_index_line(text);
      if (format == request.format ? earlier.number > line.number
                                   : earlier.clock.step > line.clock.step)
        break;
      run_state.indices[format].push_back(text);
    }
  }
  simulation.continue_from_companions([&](const TextFile& expected) {
    const std::string path = companion_path(folder, expected.name, line.number);
    if (request.format != Format::dbl || file_size(path) != std::ssize(expected.text))
      throw Error(fmt::format(
          "{} has no checkpoint, and then needs to be a dbl output with a {} of {} bytes", source,
          path, expected.text.size()));
    return TextFile{expected.name, read_shared(path)};
  });
  simulation.continue_from_outputs(run_state.clock.time);
  run.log.warning(fmt::format(
      "{} has no checkpoint, so the run goes on from its primitive variables at step {}, t = "
      "{:.6e}. That is exact to round-off at best; radiation is split into groups and sectors anew",
      source, run_state.clock.step, run_state.clock.time));
  return run_state;
}

}  // namespace halfmoon
