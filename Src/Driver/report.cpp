#include "Driver/report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <memory>

#include "Core/text.hpp"
#include "Driver/stop_requests.hpp"

namespace halfmoon {
namespace {

constexpr double seconds_between_redraws = 0.1;

std::string absolute_path(const std::string& path) {
  const std::unique_ptr<char, void (*)(void*)> full(realpath(path.c_str(), nullptr), std::free);
  return full ? full.get() : path;
}

double ratio(std::int64_t a, std::int64_t b) {
  return b > 0 ? static_cast<double>(a) / static_cast<double>(b) : 0;
}

}  // namespace

std::string units_text(const Units& units) {
  std::string text = "> Normalization Units:\n\n";
  const auto add = [&](const char* name, double value, const char* unit) {
    text += fmt::format("  {:<15} {:.12e} ({})\n", fmt::format("[{}]:", name), value, unit);
  };
  add("Density", units.density, "g/cm^3");
  add("Pressure", units.pressure(), "dyne/cm^2");
  add("Velocity", units.velocity, "cm/s");
  add("Length", units.length, "cm");
  add("Temperature", units.kelvin(), "K, times mu p/rho");
  add("Time", units.time(), "s");
  add("Mag Field", units.magnetic_field(), "G");
  return text;
}

std::string settings_text(const Setup& setup, const Units& units,
                          const std::string& problem_folder) {
  std::string text = "> run\n";
  const auto add = [&](const std::string& key, const std::string& value) {
    if (!value.empty()) text += fmt::format("  {:<30} {}\n", key, value);
  };
  add("version", HALFMOON_VERSION);
  add("problem_folder", absolute_path(problem_folder));
  add("units", fmt::format("{} {} {}", units.density, units.length, units.velocity));
  for (const auto& [key, path] : setup.data_files) add(key, absolute_path(path));
  if (const RadiationConfig& radiation = setup.config.radiation; radiation.enabled) {
    std::string edges;
    for (const double edge : radiation.group_edges) edges += fmt::format("{} ", edge);
    add("group_edges", edges);
  }
  return text + "\n" + setup.echo;
}

StepReport::StepReport(Log& log, const Config& config, Simulation& simulation, const Clock& start)
    : log_(log),
      config_(config),
      simulation_(simulation),
      first_{start, wall_clock(), simulation.statistics()},
      last_(first_) {}

double StepReport::fraction(const Clock& clock) const {
  return config_.time.stop > 0 ? clock.time / config_.time.stop : 1;
}

double StepReport::zone_steps_a_second(const Sample& since, const Clock& clock) const {
  const GridConfig& grid = config_.grid;
  const double zones = 1.0 * grid.cells(0) * grid.cells(1) * grid.cells(2);
  return zones * static_cast<double>(clock.step - since.clock.step) /
         (wall_clock() - since.seconds);
}

/// From the present time step, since the first ones are much shorter than the rest.
std::string StepReport::time_left(const Clock& clock) const {
  const auto steps_taken = static_cast<double>(clock.step - first_.clock.step);
  const double steps_left = (config_.time.stop - clock.time) / clock.dt;
  return duration_text((wall_clock() - first_.seconds) / steps_taken * steps_left) + " left";
}

std::string StepReport::work_text(const Sample& since, const Sample& now) const {
  const Statistics& before = since.statistics;
  const Statistics& after = now.statistics;
  std::string text = fmt::format("{:.3g} zone-steps/s", zone_steps_a_second(since, now.clock));
  for (std::size_t n = 0; n < after.ratios.size(); ++n) {
    const Statistics::Ratio& old = before.ratios[n];
    const Statistics::Ratio& latest = after.ratios[n];
    const std::int64_t per =
        latest.per.value_or(now.clock.step) - old.per.value_or(since.clock.step);
    text += fmt::format("; {:.{}f} {}", ratio(latest.count - old.count, per), latest.decimals,
                        latest.label);
  }
  return text + fmt::format("; {} floors; {} retried steps", after.floors - before.floors,
                            after.retried_steps - before.retried_steps);
}

std::string StepReport::energy_text(const Statistics& now) const {
  const double total = now.total_energy();
  const double start = first_.statistics.total_energy();
  std::vector<std::string> terms;
  for (const auto& [name, value] : now.energies)
    terms.push_back(fmt::format("{} {:.6e}", name, value));
  std::string text = "energy: " + joined(terms, " + ");
  if (terms.size() > 1) text += fmt::format(" = {:.6e}", total);
  if (start != 0) {
    text += fmt::format("; relative change since step {}: {:+.2e}", first_.clock.step,
                        total / start - 1);
  }
  for (const auto& [name, value] : now.powers) {
    if (value != 0) text += fmt::format("; {} adds {:.3e} per unit time", name, value);
  }
  for (const auto& [name, value] : now.repairs)
    text += fmt::format("; {} left {:.2e} of the total unbalanced, which was restored", name,
                        value / total);
  return text;
}

void StepReport::update(const Clock& clock) {
  const bool started = clock.step > first_.clock.step;
  if (started && wall_clock() >= next_redraw_) {
    next_redraw_ = wall_clock() + seconds_between_redraws;
    log_.bar(fraction(clock), fmt::format("step {}, {}, {:.3g} zone-steps/s", clock.step,
                                          time_left(clock), zone_steps_a_second(first_, clock)));
  }
  if (clock.step % config_.output.log_steps != 0) return;
  const Sample now{clock, wall_clock(), started ? simulation_.statistics() : first_.statistics};
  log_.record(fmt::format("step:{}; t = {:10.4e}; dt = {:10.4e}; {:3.1f} %", clock.step, clock.time,
                          clock.dt, 100 * fraction(clock)));
  if (started) log_.record(fmt::format("    [{}; {}]", time_left(clock), work_text(last_, now)));
  log_.record(fmt::format("    [{}]", energy_text(now.statistics)));
  last_ = now;
}

void StepReport::summarise(const Clock& clock) {
  if (clock.step == first_.clock.step) return;
  const Sample now{clock, wall_clock(), simulation_.statistics()};
  log_.note(fmt::format("{} steps to t = {:.6e} in {:.3f} s", clock.step - first_.clock.step,
                        clock.time, now.seconds - first_.seconds));
  log_.line("  " + work_text(first_, now));
  log_.line("  " + energy_text(now.statistics));
}

}  // namespace halfmoon
