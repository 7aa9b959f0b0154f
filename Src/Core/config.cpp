#include "Core/config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "Core/definitions_file.hpp"
#include "Core/grid_input.hpp"
#include "Core/idle_keys.hpp"
#include "Core/ini_file.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

using Numbers = std::map<std::string, double>;

/// By the exact name, or else by the name in another letter case.
std::optional<double> find_number(const Numbers& numbers, const std::string& name) {
  if (const auto exact = numbers.find(name); exact != numbers.end()) return exact->second;
  for (const auto& [other, value] : numbers) {
    if (same_word(name, other)) return value;
  }
  return {};
}

std::string nearest_hint(const Numbers& numbers, const std::string& name) {
  std::vector<std::string> names;
  for (const auto& number : numbers) names.push_back(number.first);
  return names.empty() ? "" : "; the nearest is " + nearest_word(name, names).word;
}

/// Nothing marks a label in definitions.h but its value, which other macros may share. So the
/// label of an index is the macro of that value which pluto.ini names too.
std::vector<std::string> read_labels(DefinitionsFile& definitions, IniFile& ini, bool by_place) {
  std::vector<std::string> labels(definitions.find("USER_DEF_PARAMETERS").integer(0, 0, 1000));
  const std::vector<std::string> counts{"DIMENSIONS", "COMPONENTS",          "NTRACER",
                                        "NGHOST_USR", "USER_DEF_PARAMETERS", "USER_DEF_CONSTANTS"};
  std::vector<Entry> unmatched(labels.size());
  for (std::size_t index = 0; index < labels.size(); ++index) {
    for (const Setting& macro : definitions.settings()) {
      if (joined(macro.words) != std::to_string(index)) continue;
      if (std::ranges::count(counts, macro.key) > 0) continue;
      if (ini.claim_parameter(macro.key)) {
        labels[index] = macro.key;
        break;
      }
      if (!unmatched[index]) unmatched[index] = Entry(definitions, macro);
    }
  }
  // PLUTO goes by the order of the lines, and never compares the names.
  for (std::size_t index = 0; index < labels.size(); ++index) {
    if (!labels[index].empty()) continue;
    const std::string cause =
        fmt::format("[Parameters] of {} has no line of this name", ini.name());
    const Entry line = by_place ? ini.claim_parameter_at(index) : Entry();
    if (!line) {
      unmatched[index].refuse(cause);
      continue;
    }
    labels[index] = line.key();
    if (unmatched[index])
      unmatched[index].warn(fmt::format("{}; it takes {}, in its place", cause, line.key()));
  }
  return labels;
}

Numbers read_parameters(IniFile& ini) {
  Numbers parameters;
  for (const Setting* line : ini.parameters()) {
    const Entry entry(ini, *line);
    const double value = entry.real();
    const auto earlier = find_number(parameters, line->key);
    const bool both_labelled = !parameters.contains(line->key) && ini.is_claimed(*line);
    if (earlier && *earlier != value && !both_labelled) {
      entry.doubt(fmt::format("an earlier line gives this parameter another value, {}", *earlier),
                  "that one counts");
      continue;
    }
    parameters[line->key] = value;
  }
  return parameters;
}

/// Lets expressions use the parameters that are numbers, before any line is judged.
void lend_parameters(const IniFile& ini, const std::vector<std::string>& labels,
                     DefinitionsFile& definitions) {
  Numbers values;
  for (const Setting* line : ini.parameters()) {
    const auto value = line->words.empty() ? std::nullopt : parse_number(line->words[0]);
    if (value) values[line->key] = *value;
  }
  for (std::size_t index = 0; index < labels.size(); ++index) {
    if (const auto value = find_number(values, labels[index]))
      values[std::to_string(index)] = *value;
  }
  definitions.set_parameters([values](const auto& label) { return find_number(values, label); });
}

double read_unit(DefinitionsFile& definitions, const std::string& key, double fallback) {
  const Entry entry = definitions.find(key);
  try {
    if (entry) definitions.to_number(entry.text());
  } catch (const NeedsProblemCode&) {
    return NAN;
  } catch (const Error& error) {
    entry.refuse(error.what());
  }
  return entry.positive(fallback);
}

Numbers numeric_macros(const DefinitionsFile& definitions) {
  Numbers numbers;
  for (const Setting& macro : definitions.settings()) {
    try {
      const double value = definitions.to_number(joined(macro.words));
      numbers[macro.key] = value;
    } catch (const Error&) {
      continue;  // Most macros are words.
    }
  }
  return numbers;
}

TimeConfig read_time_config(Settings& ini, bool steps_in_time) {
  const auto find = [&](const char* key) {
    return steps_in_time ? ini.require(key) : ini.find(key);
  };
  TimeConfig time;
  time.stop = find("tstop").non_negative();
  time.first_dt = find("first_dt").positive();
  const Entry growth = ini.find("CFL_max_var");
  time.dt_growth = growth.real(time.dt_growth);
  if (time.dt_growth < 1) growth.refuse("must be at least 1, or the step would shrink for ever");
  return time;
}

void list_keys(Settings& file, Setup& setup) {
  std::map<std::string, std::string> places;
  for (const Setting& line : file.settings()) places.emplace(line.key, Entry(file, line).place());
  for (const std::string& key : std::vector(file.known_keys())) {
    setup.known_keys.push_back(key);
    setup.places[key] = places.contains(key) ? places.at(key) : file.find_own(key).place();
  }
}

}  // namespace

void throw_input_errors(const std::vector<std::string>& errors,
                        const std::vector<std::string>& warnings) {
  const std::size_t count = errors.size();
  std::string message = fmt::format("the input has {} problem{}:", count, count > 1 ? "s" : "");
  for (const std::string& error : errors) message += "\n  " + error;
  for (const std::string& warning : warnings) message += "\n  warning: " + warning;
  throw Error(message);
}

double Config::parameter(const std::string& name) const {
  if (const auto value = find_number(parameters, name)) return *value;
  throw Error(fmt::format("[Parameters] of {} has no line {}{}", ini_name, name,
                          nearest_hint(parameters, name)));
}

double Config::definition(const std::string& name) const {
  if (const auto found = definitions.find(name); found != definitions.end()) return found->second;
  throw Error(definitions_name + " gives no number to " + name +
              " (a quotient of integers such as 1/3 does not count)" +
              nearest_hint(definitions, name));
}

Setup read_setup(const InputFiles& files, const std::vector<ClosureInfo>& closures) {
  Findings findings{.is_for_pluto = files.has_init_c};
  DefinitionsFile definitions(files.definitions, findings, files.definitions_name);
  IniFile ini(files.ini_name, files.ini, findings);
  Input input{definitions, ini, findings, files.folders};
  input.has_init_c = files.has_init_c;
  input.fargo = files.fargo;

  Setup setup;
  Config& config = setup.config;
  config.definitions_name = definitions.name();
  config.ini_name = ini.name();
  config.parameter_labels = read_labels(definitions, ini, files.has_init_c);
  lend_parameters(ini, config.parameter_labels, definitions);
  input.has_ready_disk = choose_disk_units(input);
  config.units = {read_unit(definitions, "UNIT_DENSITY", config.units.density),
                  read_unit(definitions, "UNIT_LENGTH", config.units.length),
                  read_unit(definitions, "UNIT_VELOCITY", config.units.velocity)};
  std::optional<ReadyDisk> ready_disk = read_ready_disk(input, config.units);
  config.definitions = numeric_macros(definitions);
  config.grid = read_grid_config(input, files.x1_cells);
  config.dimensions = definitions.find("DIMENSIONS").integer(1, 1, 3);
  config.scheme = read_scheme_config(input, config.grid);
  config.fluid = read_fluid_config(input, config.grid, config.scheme);
  config.radiation = read_radiation_config(input, config.grid, config.scheme, closures);
  const RadiationConfig& radiation = config.radiation;
  config.dust = read_dust_config(input, config, ready_disk);
  config.disk = read_disk_config(input, config, std::move(ready_disk));
  set_ghosts(input, config.fluid.ghosts, config.grid);
  config.time =
      read_time_config(ini, !radiation.enabled || radiation.mode != RadiationMode::equilibrium);
  config.output = read_output_config(input, config.grid);
  config.parameters = read_parameters(ini);
  report_idle_keys(input, config);

  definitions.warn_of_unknown_keys();
  ini.warn_of_unknown_keys();
  if (!findings.errors.empty()) throw_input_errors(findings.errors, findings.warnings);
  setup.warnings = findings.warnings;
  setup.notes = findings.notes;
  setup.data_files = findings.data_files;
  // Readers of settings.out find the two blocks by these titles, whatever the files are called.
  setup.echo = "> definitions.h\n" + definitions.echo() + "\n> pluto.ini\n" + ini.echo();
  list_keys(definitions, setup);
  list_keys(ini, setup);
  return setup;
}

}  // namespace halfmoon
