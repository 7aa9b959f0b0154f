#include "Core/diffusivity_config.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Core/input.hpp"
#include "Core/table_rows.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

constexpr const char* columns = "ρ in g/cm³, T in K, η_Ohm in cm²/s and η_ambipolar/B² in cm²/s/G²";

DiffusivityTable parse_table(const std::string& path) {
  const auto is_logarithmic = [](const std::string& title) {
    return title.find("log") != std::string::npos;
  };
  TableFaults faults(path);
  const std::vector<TableRow> rows =
      read_table_rows(read_file(path), {columns, is_logarithmic}, faults);
  std::map<std::pair<double, double>, const TableRow*> nodes;
  std::set<double> densities;
  std::set<double> temperatures;
  for (const TableRow& row : rows) {
    if (row.values.size() != 4) faults.fail(row.line, fmt::format("expected {}", columns));
    if (!(std::ranges::min(row.values) > 0)) faults.add(row.line, "all numbers must be positive");
    if (row.values[0] > 1) faults.add(row.line, "the density is a mass in g/cm³, not a number");
    const auto [node, is_new] = nodes.try_emplace({row.values[0], row.values[1]}, &row);
    if (!is_new)
      faults.add(row.line, fmt::format("line {} has the same ρ and T", node->second->line));
    densities.insert(row.values[0]);
    temperatures.insert(row.values[1]);
  }
  faults.throw_if_any();

  DiffusivityTable table;
  for (const double density : densities) {
    table.densities.push_back(std::log(density));
    for (const double temperature : temperatures) {
      const auto node = nodes.find({density, temperature});
      if (node == nodes.end()) {
        faults.fail(rows.back().line,
                    fmt::format("each density needs each temperature, but no row has ρ = {:g} and "
                                "T = {:g}",
                                density, temperature));
      }
      for (const int n : {0, 1}) table.values[n].push_back(std::log(node->second->values[2 + n]));
    }
  }
  for (const double temperature : temperatures) table.temperatures.push_back(std::log(temperature));
  return table;
}

std::optional<DiffusivityTable> read_table(Input& input, const Entry& entry) {
  const std::string path = input.data_file(entry);
  try {
    if (!path.empty()) return parse_table(path);
  } catch (const Error& error) {
    entry.refuse(error.what());
  }
  return std::nullopt;
}

}  // namespace

DiffusivityConfig read_diffusivity_config(Input& input, const Config& config) {
  const DiffusionConfig& terms = config.fluid.diffusion;
  const auto find = [&](const char* key, bool has_use, const char* need) {
    Entry entry = input.ini.find_own(key);
    if (entry && !has_use) entry.refuse(fmt::format("it needs {} in definitions.h", need));
    return entry;
  };
  const bool has_any = terms.ohmic() || terms.ambipolar();
  constexpr const char* either = "RESISTIVITY or AMBIPOLAR_DIFFUSION";
  DiffusivityConfig found;
  if (const Entry ohmic = find("ohmic_diffusivity", terms.ohmic(), "RESISTIVITY"))
    found.ohmic = ohmic.non_negative();
  if (const Entry number = find("ambipolar_elsasser", terms.ambipolar(), "AMBIPOLAR_DIFFUSION")) {
    found.elsasser = number.positive();
    if (config.grid.geometry == Geometry::cartesian)
      number.refuse("it needs a star at the origin of a POLAR, CYLINDRICAL or SPHERICAL grid");
  }
  if (const Entry cap = find("diffusivity_cap", has_any, either)) found.cap = cap.positive();
  if (const Entry table = find("diffusivity_table", has_any, either)) {
    if (!has_units(input, config))
      table.refuse("it is in cgs, and so needs the UNIT_* of definitions.h");
    found.table = read_table(input, table);
    if (has_any && terms.ohmic() == found.ohmic.has_value() &&
        terms.ambipolar() == found.elsasser.has_value())
      table.note("not used, since other keys give all diffusivities");
  }
  return found;
}

}  // namespace halfmoon
