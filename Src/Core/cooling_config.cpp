#include "Core/cooling_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "Core/error.hpp"
#include "Core/input.hpp"
#include "Core/table_rows.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

constexpr const char* usual_table = "cooltable.dat";

void parse_table(const std::string& path, CoolingConfig& config) {
  const auto is_logarithmic = [](const std::string& title) {
    return title.find("log") != std::string::npos;
  };
  TableFaults faults(path);
  const std::vector<TableRow> rows =
      read_table_rows(read_file(path), {"T in K and Λ in erg cm³/s", is_logarithmic}, faults);
  for (const auto& [line, values] : rows) {
    if (values.size() != 2) faults.fail(line, "expected two numbers: T in K, and Λ in erg cm³/s");
    if (!(values[0] > 0)) faults.add(line, "the temperature must be positive");
    if (!config.temperatures.empty() && values[0] < config.temperatures.back())
      faults.add(line, "the temperatures must rise");
    if (std::abs(values[1]) > 1e-10)
      faults.add(line, fmt::format("Λ is in erg cm³/s, and {:g} is far too much", values[1]));
    config.temperatures.push_back(values[0]);
    config.losses.push_back(values[1]);
  }
  if (rows.size() < 2) faults.add(rows[0].line, "the table needs at least two rows");
  faults.throw_if_any();
}

/// A problem with a rate of its own needs no table, so a missing one is found out later.
void read_table(Input& input, CoolingConfig& config) {
  const auto has_table = [](const std::string& folder) {
    return std::filesystem::is_regular_file(std::filesystem::path(folder) / usual_table);
  };
  const bool is_usual = std::ranges::any_of(input.folders, has_table) &&
                        input.ini.imply("cooling_table", usual_table, "COOLING");
  const Entry entry = input.ini.find_own("cooling_table");
  const std::string path = entry ? input.data_file(entry) : "";
  try {
    if (!path.empty()) parse_table(path, config);
  } catch (const Error& error) {
    config.temperatures.clear();
    // A radiat.c may read a file of that name in a format of its own.
    if (is_usual && input.has_init_c) return entry.warn(error.what());
    entry.refuse(error.what());
  }
}

}  // namespace

CoolingConfig read_cooling_config(Input& input, bool is_isothermal) {
  using enum CoolingConfig::Law;
  CoolingConfig config;
  const Entry law = input.definitions.find("COOLING");
  if (law.is("SNEq") || law.is("MINEq") || law.is("H2_COOL") || law.is("KROME")) {
    law.refuse("chemistry is not implemented; TABULATED cools without a network");
  } else if (input.has_init_c && !law.is_off() && !law.is("POWER_LAW") && !law.is("TABULATED")) {
    law.refuse(
        "this is a module of a fork of PLUTO; give its rate as Radiat() in a file radiat.c, with "
        "COOLING TABULATED");
  } else if (!law.is_off()) {
    config.law = law.choice({{"POWER_LAW", power_law}, {"TABULATED", tabulated}}, none);
    if (is_isothermal) law.refuse("it needs EOS IDEAL");
  }
  if (config.law != tabulated) {
    const Entry table = input.ini.find_own("cooling_table");
    if (table) table.refuse("it needs COOLING TABULATED");
    return config;
  }
  read_table(input, config);
  if (input.has_init_c) return config;  // whose compiler knows the composition
  const Entry hydrogen = input.definitions.find("H_MASS_FRAC");
  config.hydrogen = hydrogen.positive(config.hydrogen);
  config.helium = input.definitions.find("He_MASS_FRAC").non_negative(config.helium);
  if (config.hydrogen + config.helium > 1 + 1e-12)
    hydrogen.refuse("together with He_MASS_FRAC, this is more than all of the mass");
  return config;
}

}  // namespace halfmoon
