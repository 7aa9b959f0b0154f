#include "Driver/restart.hpp"

#include <fmt/format.h>

#include <tuple>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Driver/continuation.hpp"
#include "IO/files.hpp"
#include "IO/grid_file.hpp"
#include "IO/output_folder.hpp"
#include "IO/record_file.hpp"
#include "IO/stored_output.hpp"

namespace halfmoon {
namespace {

constexpr std::size_t most_edges_saved = 1024;

/// A checkpoint, and the format of the output that it belongs to, if any.
struct Candidate {
  std::string path;
  std::optional<Format> format;
};

/// People edit a dbl file to change the state, and must not get the unedited one without a word.
void require_same_output(const Context& run, const Checkpoint& checkpoint, Format format) {
  const std::vector<std::string>& index = checkpoint.header().run_state.indices[format];
  if (index.empty()) throw Error(checkpoint.path() + " belongs to no output of its format");
  const IndexLine line = parse_index_line(index.back());
  if (checkpoint.path() != checkpoint_path(run.folder(), format, line.number)) {
    throw Error(fmt::format("{} belongs to output {}", checkpoint.path(), line.number));
  }
  const std::vector<StoredArray> listed = list_arrays(run.mesh, run.folder(), format, line);
  if (std::ranges::any_of(listed,
                          [](const StoredArray& array) { return !file_exists(array.path); })) {
    run.log.note("The output of this checkpoint is gone; the checkpoint alone is enough");
    return;
  }
  try {
    const auto arrays = find_arrays(run.mesh, run.config.dimensions, run.folder(), format, line);
    if (checksum_of(read_arrays(run.mesh, arrays, {})) != checkpoint.header().output_checksum) {
      throw Error(fmt::format("{} output {} is corrupt or was edited: it fails its checksum",
                              name_of(format), line.number));
    }
  } catch (const Error& error) {
    throw Error(
        fmt::format("{}. Remove its data to restart from {} alone, or remove that to go on "
                    "from the data",
                    error.what(), checkpoint.path()));
  }
}

void report_changes(const Context& run, const std::string& saved_settings) {
  const auto report = [&](const std::string& these, const std::string& those, const char* label) {
    const std::vector<std::string> others = decode_lines(those);
    for (const std::string& line : decode_lines(these)) {
      if (std::ranges::count(others, line) == 0) run.log.note(label + joined(split_words(line)));
    }
  };
  report(saved_settings, run.setup.echo, "Before the restart: ");
  report(run.setup.echo, saved_settings, "From now on:        ");
}

RunState load(const Context& run, const Candidate& candidate, Simulation& simulation) {
  const Checkpoint checkpoint(candidate.path);
  checkpoint.require_same_settings(fixed_settings_of(run));
  if (candidate.format) require_same_output(run, checkpoint, *candidate.format);
  checkpoint.read_into(run.mesh, simulation.saved_state());
  const RunState& run_state = checkpoint.header().run_state;
  simulation.resume(run_state.clock.time);
  run.log.note(fmt::format("Restarting from {} at step {}, t = {:.6e}", candidate.path,
                           run_state.clock.step, run_state.clock.time));
  report_changes(run, checkpoint.header().settings);
  return run_state;
}

/// Empty if the index is missing or damaged, which is no loss: each checkpoint holds a copy.
std::vector<std::int64_t> listed_steps(const std::string& folder, Format format) {
  std::vector<std::int64_t> steps;
  try {
    for (const std::string& line : read_index(folder, format))
      steps.push_back(parse_index_line(line).clock.step);
  } catch (const Error&) {
    return {};
  }
  return steps;
}

/// Newest first. Checkpoints beyond the end of an index belong to a future that a restart from an
/// earlier output has given up. The stop checkpoint is removed when a newer one is whole.
std::vector<Candidate> candidates_in(const std::string& folder) {
  std::vector<std::tuple<std::int64_t, int, Format>> outputs;
  for (const Format format : {Format::dbl, Format::dbl_h5}) {
    const std::vector<std::int64_t> index = listed_steps(folder, format);
    for (const int number : checkpoint_numbers(folder, format)) {
      if (index.empty()) outputs.emplace_back(-1, number, format);
      if (number >= std::ssize(index)) continue;
      outputs.emplace_back(index[number], number, format);
    }
  }
  std::ranges::sort(outputs, std::greater());
  std::vector<Candidate> candidates;
  if (file_exists(stop_checkpoint_path(folder)))
    candidates.push_back({stop_checkpoint_path(folder), {}});
  for (const auto& [step, number, format] : outputs) {
    candidates.push_back({checkpoint_path(folder, format, number), format});
  }
  return candidates;
}

/// Makes the folder agree with the state that the run goes on from.
RunState adopt(const Context& run, RunState run_state, const std::string& source) {
  const auto last_step = run.command.last_step;
  if (last_step && *last_step > 0 && *last_step < run_state.clock.step) {
    throw Error(
        fmt::format("-maxsteps {} counts from the start of the run, which is at step {} already",
                    *last_step, run_state.clock.step));
  }
  if (!run.command.write) return run_state;
  const std::string stop = stop_checkpoint_path(run.folder());
  if (source != stop && file_exists(stop)) {
    rename_file(stop, stop + ".old");
    run.log.note(stop + " is not part of this run, and is kept as stop.ckpt.old");
  }
  for (const Format format : all_formats)
    write_index(run.folder(), format, run_state.indices[format]);
  cut_records(run.folder(), run_state.needs_equilibrium ? -1 : run_state.clock.step);
  return run_state;
}

RunState restart_from_newest(const Context& run, const std::vector<Candidate>& candidates,
                             Simulation& simulation) {
  std::vector<std::string> faults;
  for (const Candidate& candidate : candidates) {
    std::optional<RunState> run_state;
    try {
      run_state = load(run, candidate, simulation);
    } catch (const Error& error) {
      faults.emplace_back(error.what());
      continue;
    }
    for (const std::string& fault : faults)
      run.log.warning("a newer checkpoint is unusable: " + fault);
    return adopt(run, *run_state, candidate.path);
  }
  throw Error(faults.size() == 1
                  ? faults[0]
                  : fmt::format("none of {} checkpoints is usable; of the newest: {}",
                                faults.size(), faults[0]));
}

}  // namespace

FixedSettings fixed_settings_of(const Context& run) {
  const GridConfig& grid = run.config.grid;
  FixedSettings settings = Simulation::fixed_settings(run.config);
  settings["geometry"] = name_of(grid.geometry);
  settings["cells"] = fmt::format("{} {} {}", grid.cells(0), grid.cells(1), grid.cells(2));
  settings["units"] = numbers_text({run.units.density, run.units.length, run.units.velocity});
  for (int axis = 0; axis < 3; ++axis) {
    if (!grid.active[axis]) continue;
    settings[fmt::format("x{}_edges", axis + 1)] =
        numbers_text(grid.edges[axis], 1 + grid.edges[axis].size() / most_edges_saved);
  }
  return settings;
}

RunState restart(const Context& run, const RestartRequest& request, Simulation& simulation) {
  if (request.number) {
    const Candidate candidate{checkpoint_path(run.folder(), request.format, *request.number),
                              request.format};
    if (file_exists(candidate.path))
      return adopt(run, load(run, candidate, simulation), candidate.path);
  } else if (const auto candidates = candidates_in(run.folder()); !candidates.empty()) {
    return restart_from_newest(run, candidates, simulation);
  }
  return adopt(run, continue_from_output(run, request, simulation), "");
}

}  // namespace halfmoon
