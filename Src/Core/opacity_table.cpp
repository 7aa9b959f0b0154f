#include "Core/opacity_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "Core/model_table.hpp"
#include "Core/table_rows.hpp"
#include "Core/units.hpp"

namespace halfmoon {
namespace {

constexpr double micron = 1e-4;

double frequency_of(const TableRow& row) { return cgs::light_speed / (row.values[0] * micron); }

bool mentions(const std::string& title, std::initializer_list<const char*> words) {
  return std::ranges::any_of(words,
                             [&](const char* x) { return title.find(x) != std::string::npos; });
}

bool names_other_wavelengths(const std::string& title) {
  return mentions(title, {"hz",   "freq", "wavenumber", "nm",   "angstr", "å",    "Å",
                          "Å",    "[a]",  " (a)",       "[aa]", "(aa)",   "[mm]", "(mm)",
                          "[cm]", "(cm)", "[m]",        "(m)",  "[ev]",   "[kev]"});
}

bool contradicts_opacities(const std::string& title) {
  const bool other_order =
      title.find("sca") < title.find("abs") || title.find("ext") < title.find("sca");
  return other_order || names_other_wavelengths(title) || mentions(title, {"kg"});
}

/// For a spectrum, whose unit holds a "per Hz".
bool names_other_wavelengths_beside_hertz(std::string title) {
  for (const std::string_view per_hertz : {"/hz", "/ hz", "hz-1", "hz^-1", "per hz"}) {
    if (const auto at = title.find(per_hertz); at != std::string::npos)
      title.erase(at, per_hertz.size());
  }
  return names_other_wavelengths(title);
}

bool contradicts_intensity(const std::string& title) {
  return names_other_wavelengths_beside_hertz(title) ||
         mentions(title, {"_lam", "_λ", "nui_nu", "nuinu", "νi_ν", "u_nu", "u_ν", "jy", "w/"});
}

bool contradicts_luminosity(const std::string& title) {
  return names_other_wavelengths_beside_hertz(title) ||
         mentions(title, {"f_lam",  "flam",  "f_λ",    "l_lam", "llam",  "l_λ",   "f_nu",
                          "fnu",    "f_ν",   "nul_nu", "nulnu", "νl_ν",  "jy",    "cm2",
                          "/m2",    "m^2",   "m²",     "m-2",   "m^-2",  "/sr",   "/s/um",
                          "/s/mic", "/s/µm", "/s/μm",  "w/hz",  "lsun/", "l_sun/"});
}

constexpr TableColumns opacity_columns{
    "the wavelength in micron, absorption and scattering in cm²/g, and asymmetry",
    contradicts_opacities};
constexpr TableColumns model_columns{opacity_columns.meaning, contradicts_opacities, true};
constexpr TableColumns star_columns{"the wavelength in micron and L_ν in erg/s/Hz",
                                    contradicts_luminosity};
constexpr TableColumns sky_columns{"the wavelength in micron and I_ν in erg/s/cm²/Hz/sr",
                                   contradicts_intensity};

std::size_t count_in(const TableRow& row, const TableFaults& faults) {
  const double count = row.values[0];
  if (count < 0 || count > 1e9 || count != std::floor(count)) {
    faults.fail(row.line, fmt::format("expected a count or a row of the table, not {}", count));
  }
  return static_cast<std::size_t>(count);
}

/// The scattering matrix is not used, but one of the wrong size means that the file is damaged.
void check_matrix(std::span<const TableRow> header, std::span<const TableRow> table,
                  std::span<const TableRow> rest, const TableFaults& faults) {
  const bool sparse = count_in(header[0], faults) == 2;
  const std::size_t angles = count_in(header[2], faults);
  const std::size_t matrices = std::ranges::count_if(
      table, [&](const TableRow& row) { return !sparse || row.values.back() != 0; });
  std::size_t found = 0;
  for (const TableRow& row : rest) found += row.values.size();
  if (found == angles * (1 + 6 * matrices)) return;
  faults.fail(
      header[2].line,
      fmt::format("{} angles and their matrices take {} numbers after the table, but {} follow",
                  angles, angles * (1 + 6 * matrices), found));
}

struct Layout {
  std::span<const TableRow> table;
  std::size_t columns = 0;
  bool has_extinction = false;  ///< optool prints it between scattering and asymmetry
};

/// Lines of one number at the top tell the formats apart: none or the row count (plain columns),
/// format and row count (dustkappa), or those and the number of angles (dustkapscatmat).
Layout find_layout(std::span<const TableRow> rows, const TableColumns& columns,
                   const TableFaults& faults) {
  const auto is_single = [](const TableRow& row) { return row.values.size() == 1; };
  const std::span header(rows.begin(), std::ranges::find_if_not(rows, is_single));
  if (header.size() > 3 || header.size() == rows.size()) {
    faults.fail(rows[std::min<std::size_t>(3, rows.size() - 1)].line,
                fmt::format("expected a row with {}", columns.meaning));
  }
  std::span<const TableRow> table = rows.subspan(header.size());
  std::span<const TableRow> rest;
  Layout layout{table, table[0].values.size(), header.size() < 2 && table[0].values.size() == 5};
  if (header.size() < 2 && layout.columns > 5) {
    faults.fail(table[0].line, fmt::format("expected only {}", columns.meaning));
  }
  if (header.size() >= 2) {
    const std::size_t format = count_in(header[0], faults);
    const bool has_matrix = header.size() == 3;
    if (has_matrix ? format > 2 : format < 1 || format > 3) {
      faults.fail(header[0].line, fmt::format("format {} is not known", format));
    }
    layout.columns = has_matrix ? (format == 2 ? 5 : 4) : format + 1;
  }
  if (header.size() == 3) {
    const auto end = std::ranges::find_if(table, is_single);
    rest = {end, table.end()};
    layout.table = table = {table.begin(), end};
  }
  if (!header.empty()) {
    const TableRow& count = header[std::min<std::size_t>(header.size() - 1, 1)];
    if (count_in(count, faults) != table.size()) {
      faults.fail(count.line, fmt::format("the header promises {} rows, but the table has {}",
                                          count.values[0], table.size()));
    }
  }
  if (header.size() == 3) check_matrix(header, table, rest, faults);
  return layout;
}

/// The rows of the table itself, each with all its columns, by rising frequency.
std::vector<TableRow> ordered_rows(const Layout& layout, TableFaults& faults) {
  for (const TableRow& row : layout.table) {
    const double wavelength = row.values[0];
    if (row.values.size() != layout.columns) {
      faults.add(row.line,
                 fmt::format("expected {} columns, not {}", layout.columns, row.values.size()));
    } else if (wavelength <= 0 || !std::isfinite(frequency_of(row))) {
      faults.add(row.line, fmt::format("the wavelength {} is not positive", wavelength));
    } else if (wavelength > 1e9) {
      faults.add(row.line,
                 fmt::format("{:g} is no wavelength in micron; is it a frequency?", wavelength));
    }
  }
  faults.throw_if_any();

  std::vector<TableRow> rows(layout.table.begin(), layout.table.end());
  if (rows.size() < 2) faults.fail(rows.back().line, "a table needs at least two rows");
  const bool rising = frequency_of(rows.back()) > frequency_of(rows.front());
  for (std::size_t n = 1; n < rows.size(); ++n) {
    const double step = frequency_of(rows[n]) - frequency_of(rows[n - 1]);
    if (rising ? step > 0 : step < 0) continue;
    faults.add(rows[n].line,
               fmt::format("the wavelength {} repeats or is out of order", rows[n].values[0]));
  }
  if (!rising) std::ranges::reverse(rows);
  return rows;
}

void append_row(const TableRow& row, const Layout& layout, OpacityTable& table,
                TableFaults& faults) {
  std::vector<double> values = row.values;
  if (layout.has_extinction) {
    if (std::abs(values[1] + values[2] - values[3]) > 0.01 * values[3]) {
      faults.add(row.line, "of five columns, the fourth must be absorption plus scattering");
    }
    values[3] = values[4];
  }
  values.resize(4);
  if (const double least = std::min(values[1], values[2]); least < 0) {
    faults.add(row.line, fmt::format("the opacity {} is negative", least));
  }
  if (std::abs(values[3]) > 1) {
    faults.add(row.line, fmt::format("the asymmetry {} is not between -1 and 1", values[3]));
  }
  table.frequency.push_back(frequency_of(row));
  table.absorption.push_back(values[1]);
  table.scattering.push_back(values[2]);
  table.asymmetry.push_back(values[3]);
}

OpacityTable opacities_in(const std::vector<TableRow>& rows, const Layout& layout,
                          TableFaults& faults) {
  OpacityTable table;
  for (const TableRow& row : rows) append_row(row, layout, table, faults);
  faults.throw_if_any();
  return table;
}

template <class Spectrum>
Spectrum parse_spectrum(const std::string& bytes, const std::string& name,
                        const TableColumns& columns, const char* quantity) {
  TableFaults faults(name);
  const std::vector<TableRow> rows = read_table_rows(bytes, columns, faults);
  const Layout layout = find_layout(rows, columns, faults);
  std::vector<double> frequencies;
  std::vector<double> values;
  for (const TableRow& row : ordered_rows(layout, faults)) {
    if (row.values[1] < 0)
      faults.add(row.line, fmt::format("the {} {} is negative", quantity, row.values[1]));
    frequencies.push_back(frequency_of(row));
    values.push_back(row.values[1]);
  }
  faults.throw_if_any();
  return {frequencies, values, layout.columns};
}

}  // namespace

double micron_of(double frequency) { return cgs::light_speed / (frequency * micron); }

OpacityTable parse_opacity_table(const std::string& bytes, const std::string& name) {
  TableFaults faults(name);
  const std::vector<TableRow> rows = read_table_rows(bytes, opacity_columns, faults);
  const Layout layout = find_layout(rows, opacity_columns, faults);
  return opacities_in(ordered_rows(layout, faults), layout, faults);
}

ModelTable parse_model_table(const std::string& bytes, const std::string& name) {
  TableFaults faults(name);
  const std::vector<TableRow> all = read_table_rows(bytes, model_columns, faults);
  Layout layout = find_layout(all, model_columns, faults);
  const std::size_t used = layout.columns;
  // Every row must still be as long as the first: a decimal comma would add a column.
  layout.columns = std::max(used, layout.table[0].values.size());
  std::vector<TableRow> rows = ordered_rows(layout, faults);
  for (TableRow& row : rows) row.values.resize(used);
  return {opacities_in(rows, layout, faults), rows.back().line};
}

StarSpectrum parse_star_spectrum(const std::string& bytes, const std::string& name) {
  return parse_spectrum<StarSpectrum>(bytes, name, star_columns, "luminosity");
}

SkySpectrum parse_sky_spectrum(const std::string& bytes, const std::string& name) {
  return parse_spectrum<SkySpectrum>(bytes, name, sky_columns, "intensity");
}

}  // namespace halfmoon
