#include "Driver/recorder.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "Core/error.hpp"
#include "Driver/restart.hpp"
#include "IO/arrays.hpp"
#include "IO/files.hpp"
#include "IO/flt_units.hpp"
#include "IO/output_folder.hpp"
#include "IO/record_file.hpp"
#include "IO/snapshot.hpp"

namespace halfmoon {

void write_then_throw(const Ranks& ranks, const Error& error, const std::function<void()>& write) {
  try {
    if (ranks.all_have_failed()) write();
  } catch (const Error& second) {
    const bool is_same = std::string_view(error.what()).ends_with(second.what());
    if (is_same) throw Error(error);
    throw Error(
        fmt::format("{}\n  The state could not be written: {}", error.what(), second.what()));
  }
  throw Error(error);
}

bool passes_period(const Schedule& schedule, const Clock& clock) {
  const auto periods = [&](double time) { return std::floor(time / schedule.time); };
  return (schedule.time > 0 && periods(clock.time + clock.dt) > periods(clock.time)) ||
         (schedule.steps > 0 && clock.step % schedule.steps == 0);
}

bool WallTimer::fires(const Schedule& schedule, double elapsed) {
  if (schedule.seconds <= 0) return false;
  const double before = std::exchange(periods_, std::floor(elapsed / schedule.seconds));
  return periods_ > before;
}

void Recorder::before_step(const Clock& coming, double elapsed) {
  const OutputConfig& output = run_.config.output;
  if (analysis_timer_.fires(output.analysis, elapsed) || passes_period(output.analysis, coming)) {
    analyse();
  }
  std::vector<Format> due;
  for (const Format format : all_formats) {
    const Schedule& schedule = output[format].schedule;
    const bool fires = format_timers_[static_cast<int>(format)].fires(schedule, elapsed);
    if ((fires || passes_period(schedule, coming)) && !has_this_step(format)) due.push_back(format);
  }
  write(due);
}

void Recorder::analyse() {
  const Clock& clock = run_state_.clock;
  if (!run_.command.write || run_state_.analysed_step == clock.step) return;
  try {
    simulation_.analyse(clock.time, clock.step);
  } catch (const Error& error) {
    write_then_throw(run_.ranks, error, [&] { write_failed_state(); });
  }
  run_state_.analysed_step = clock.step;
}

void Recorder::record() {
  if (!run_.command.write) return;
  for (const Record& record : simulation_.records(run_state_.clock.time, run_state_.clock.step))
    append_record(run_.folder(), record);
}

std::vector<Format> Recorder::enabled_formats() const {
  std::vector<Format> formats(all_formats.begin(), all_formats.end());
  std::erase_if(formats,
                [&](Format format) { return !run_.config.output[format].schedule.enabled(); });
  return formats;
}

bool Recorder::has_this_step(Format format) const {
  const std::vector<std::string>& lines = run_state_.indices[format];
  return !lines.empty() && parse_index_line(lines.back()).clock.step == run_state_.clock.step;
}

void Recorder::write_missing() {
  std::vector<Format> formats = enabled_formats();
  std::erase_if(formats, [&](Format format) { return has_this_step(format); });
  write(formats);
}

void Recorder::write_all(bool ensure_checkpoint) {
  std::vector<Format> formats = enabled_formats();
  if (ensure_checkpoint && std::ranges::none_of(formats, is_restartable))
    formats.push_back(Format::dbl);
  write(formats);
}

void Recorder::write_failed_state() {
  write_missing();
  if (!has_this_step(Format::dbl) && !has_this_step(Format::dbl_h5)) write({Format::dbl});
}

/// These come partly from the problem's hooks. A checkpoint needs none of them.
std::vector<Variable> Recorder::output_variables() {
  try {
    return simulation_.output_variables(run_state_.clock.time);
  } catch (const Error& error) {
    write_then_throw(run_.ranks, error, [&] {
      write_stop_checkpoint();
      run_.log.note(fmt::format("Wrote stop.ckpt at step {}, since the outputs cannot be computed",
                                run_state_.clock.step));
    });
  }
}

// Data, then checkpoints, then indices: whenever the run is killed, what an index lists is whole.
void Recorder::write(const std::vector<Format>& formats) {
  if (formats.empty() || !run_.command.write) return;
  const std::vector<Variable> variables = output_variables();
  std::vector<std::pair<std::string, std::uint64_t>> checkpoints;
  std::string names;
  for (const Format format : formats) {
    const int number = static_cast<int>(run_state_.indices[format].size());
    const std::uint64_t checksum = write_data(format, variables);
    if (is_restartable(format)) {
      checkpoints.emplace_back(checkpoint_path(run_.folder(), format, number), checksum);
    }
    names += fmt::format("{}{} {}", names.empty() ? "" : ", ", name_of(format), number);
  }
  for (const auto& [path, checksum] : checkpoints) save(path, checksum);
  for (const Format format : formats)
    write_index(run_.folder(), format, run_state_.indices[format]);
  if (!checkpoints.empty()) remove_file(stop_checkpoint_path(run_.folder()));
  run_.log.note(fmt::format("Wrote {} at step {}, t = {:.6e}", names, run_state_.clock.step,
                            run_state_.clock.time));
}

std::uint64_t Recorder::write_data(Format format, std::vector<Variable> variables) {
  std::erase_if(variables, [&](const Variable& variable) {
    return (variable.face_axis != centred && !is_restartable(format)) ||
           run_.view.hidden.contains({format, variable.name});
  });
  if (variables.empty()) throw Error("every variable of " + name_of(format) + " is switched off");
  std::vector<std::string>& index = run_state_.indices[format];
  const Snapshot snapshot{run_.mesh,
                          run_.config.output,
                          run_.units,
                          run_.config.dimensions,
                          format,
                          static_cast<int>(index.size()),
                          run_state_.clock.time,
                          variables};
  if (is_hdf5(format)) {
    write_hdf5(snapshot);
  } else if (format == Format::vtk) {
    write_vtk(snapshot);
  } else if (format == Format::tab) {
    write_table(snapshot);
  } else {
    write_raw(snapshot);
  }
  for (const TextFile& file :
       format == Format::dbl ? simulation_.companions() : std::vector<TextFile>{})
    write_text_file(companion_path(run_.folder(), file.name, snapshot.number), file.text);
  if (format == Format::flt)
    record_flt_units(run_.folder(), snapshot.number, run_state_.clock.step, snapshot.options().cgs);

  IndexLine line{snapshot.number,
                 run_state_.clock,
                 snapshot.options().multiple_files,
                 std::endian::native == std::endian::big,
                 {}};
  std::vector<std::uint64_t> checksums;
  for (const Variable& variable : variables) {
    line.names.push_back(variable.name);
    if (is_restartable(format)) checksums.push_back(checksum_of(run_.mesh, variable));
  }
  index.push_back(text_of(line));
  return checksum_of(checksums);
}

void Recorder::save(const std::string& path, std::uint64_t output_checksum) {
  write_checkpoint(path, {run_state_, fixed_settings_of(run_), run_.setup.echo, output_checksum},
                   run_.mesh, simulation_.saved_state());
}

void Recorder::write_stop_checkpoint() {
  if (run_.command.write) save(stop_checkpoint_path(run_.folder()), 0);
}

}  // namespace halfmoon
