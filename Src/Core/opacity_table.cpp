#include "Core/opacity_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <span>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Core/units.hpp"

namespace halfmoon {
namespace {

constexpr double micron = 1e-4;
constexpr std::size_t most_faults_shown = 10;

struct Row {
  int line = 0;
  std::vector<double> values;
};

class Faults {
 public:
  explicit Faults(std::string name) : name_(std::move(name)) {}

  void add(int line, const std::string& cause) {
    if (++count_ <= most_faults_shown)
      list_.push_back(fmt::format("{}:{}: {}", name_, line, cause));
  }
  void throw_if_any() {
    if (count_ > list_.size()) list_.push_back(fmt::format("and {} more", count_ - list_.size()));
    if (count_ > 0) throw Error(joined(list_, "\n  "));
  }
  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw Error(fmt::format("{}:{}: {}", name_, line, cause));
  }

 private:
  std::string name_;
  std::vector<std::string> list_;
  std::size_t count_ = 0;
};

/// Commas or semicolons separate the columns, as a spreadsheet saves them, only if one number and
/// nothing else stands between each two. Otherwise a comma is a fault and a semicolon a comment.
std::vector<std::string> words_of(std::string text) {
  text.resize(std::min(text.find_first_of("#!"), text.size()));
  std::erase(text, '"');
  const char separator = text.find(';') != std::string::npos ? ';' : ',';
  std::vector<std::string> fields;
  for (std::size_t first = 0; first <= text.size();) {
    const std::size_t end = std::min(text.find(separator, first), text.size());
    fields.emplace_back(trimmed(std::string_view(text).substr(first, end - first)));
    first = end + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  const auto is_number = [](const std::string& field) { return parse_number(field).has_value(); };
  if (std::ranges::all_of(fields, is_number)) return fields;
  return split_words(text.substr(0, text.find(';')));
}

bool is_title(const std::vector<std::string>& words) {
  return std::isalpha(static_cast<unsigned char>(words[0][0])) != 0 &&
         !same_word(words[0], "nan") && !same_word(words[0], "inf");
}

/// A title must not promise other units or another order than those in which the columns are read.
void check_title(int line, const std::string& text, const Faults& faults) {
  const std::string title = lower_case(text);
  const auto has = [&](const char* word) { return title.find(word) != std::string::npos; };
  constexpr std::array other_units{"hz",   "freq", "nm",  "angstr", "[cm]",
                                   "(cm)", "[m]",  "(m)", "kg"};
  const bool other_order =
      title.find("sca") < title.find("abs") || title.find("ext") < title.find("sca");
  if (!other_order && std::ranges::none_of(other_units, has)) return;
  faults.fail(line,
              fmt::format("'{}': the columns must be the wavelength in micron, absorption and "
                          "scattering in cm²/g, and asymmetry; if they are, put # before this line",
                          excerpt(text)));
}

std::vector<Row> numeric_rows(const std::string& bytes, Faults& faults) {
  std::vector<Row> rows;
  int line = 0;
  for (const std::string& text : decode_lines(bytes)) {
    ++line;
    const std::vector<std::string> words = words_of(text);
    if (words.empty()) continue;
    if (rows.empty() && is_title(words)) {
      check_title(line, text, faults);
      continue;
    }
    // Old RADMC-3D files explain each count of the header after it, without a comment sign.
    const bool explained = rows.size() < 3 && words.size() > 1 && is_title({words[1]}) &&
                           words[0].find_first_not_of("0123456789") == std::string::npos;
    Row& row = rows.emplace_back(Row{line, {}});
    for (const std::string& word : std::span(words).first(explained ? 1 : words.size())) {
      const auto value = parse_number(word);
      if (!value) faults.add(line, number_fault(word));
      row.values.push_back(value.value_or(0));
    }
  }
  faults.throw_if_any();
  if (rows.empty()) faults.fail(std::max(line, 1), "the file holds no table");
  return rows;
}

std::size_t count_in(const Row& row, const Faults& faults) {
  const double count = row.values[0];
  if (count < 0 || count > 1e9 || count != std::floor(count)) {
    faults.fail(row.line, fmt::format("expected a count or a row of the table, not {}", count));
  }
  return static_cast<std::size_t>(count);
}

/// The scattering matrix is not used, but one of the wrong size means that the file is damaged.
void check_matrix(std::span<const Row> header, std::span<const Row> table,
                  std::span<const Row> rest, const Faults& faults) {
  const bool sparse = count_in(header[0], faults) == 2;
  const std::size_t angles = count_in(header[2], faults);
  const std::size_t matrices = std::ranges::count_if(
      table, [&](const Row& row) { return !sparse || row.values.back() != 0; });
  std::size_t found = 0;
  for (const Row& row : rest) found += row.values.size();
  if (found == angles * (1 + 6 * matrices)) return;
  faults.fail(
      header[2].line,
      fmt::format("{} angles and their matrices take {} numbers after the table, but {} follow",
                  angles, angles * (1 + 6 * matrices), found));
}

struct Layout {
  std::span<const Row> table;
  std::size_t columns = 0;
  bool has_extinction = false;  ///< optool prints it between scattering and asymmetry
};

/// Lines of one number at the top tell the formats apart: none or the row count (plain columns),
/// format and row count (dustkappa), or those and the number of angles (dustkapscatmat).
Layout find_layout(std::span<const Row> rows, const Faults& faults) {
  const auto is_single = [](const Row& row) { return row.values.size() == 1; };
  const std::span header(rows.begin(), std::ranges::find_if_not(rows, is_single));
  if (header.size() > 3 || header.size() == rows.size()) {
    faults.fail(rows[std::min<std::size_t>(3, rows.size() - 1)].line,
                "expected a row with a wavelength and an opacity");
  }
  std::span<const Row> table = rows.subspan(header.size());
  std::span<const Row> rest;
  Layout layout{table, table[0].values.size(), header.size() < 2 && table[0].values.size() == 5};
  if (header.size() < 2 && layout.columns > 5) {
    faults.fail(table[0].line, "expected a wavelength, absorption, scattering and asymmetry");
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
    const Row& count = header[std::min<std::size_t>(header.size() - 1, 1)];
    if (count_in(count, faults) != table.size()) {
      faults.fail(count.line, fmt::format("the header promises {} rows, but the table has {}",
                                          count.values[0], table.size()));
    }
  }
  if (header.size() == 3) check_matrix(header, table, rest, faults);
  return layout;
}

void append_row(const Row& row, const Layout& layout, OpacityTable& table, Faults& faults) {
  if (row.values.size() != layout.columns) {
    faults.add(row.line,
               fmt::format("expected {} columns, not {}", layout.columns, row.values.size()));
    return;
  }
  std::vector<double> values = row.values;
  if (layout.has_extinction) {
    if (std::abs(values[1] + values[2] - values[3]) > 0.01 * values[3]) {
      faults.add(row.line, "of five columns, the fourth must be absorption plus scattering");
    }
    values[3] = values[4];
  }
  values.resize(4);
  const double frequency = cgs::light_speed / (values[0] * micron);
  if (values[0] <= 0 || !std::isfinite(frequency)) {
    faults.add(row.line, fmt::format("the wavelength {} is not positive", values[0]));
  } else if (values[0] > 1e9) {
    faults.add(row.line,
               fmt::format("{:g} is no wavelength in micron; is it a frequency?", values[0]));
  }
  if (const double least = std::min(values[1], values[2]); least < 0) {
    faults.add(row.line, fmt::format("the opacity {} is negative", least));
  }
  if (std::abs(values[3]) > 1) {
    faults.add(row.line, fmt::format("the asymmetry {} is not between -1 and 1", values[3]));
  }
  table.frequency.push_back(frequency);
  table.absorption.push_back(values[1]);
  table.scattering.push_back(values[2]);
  table.asymmetry.push_back(values[3]);
}

}  // namespace

OpacityTable parse_opacity_table(const std::string& bytes, const std::string& name) {
  Faults faults(name);
  const std::vector<Row> rows = numeric_rows(bytes, faults);
  const Layout layout = find_layout(rows, faults);
  OpacityTable table;
  for (const Row& row : layout.table) append_row(row, layout, table, faults);
  faults.throw_if_any();

  const std::vector<double>& frequency = table.frequency;
  if (frequency.size() < 2) faults.fail(rows.back().line, "a table needs at least two rows");
  const bool rising = frequency.back() > frequency.front();
  for (std::size_t n = 1; n < frequency.size(); ++n) {
    if (rising ? frequency[n] > frequency[n - 1] : frequency[n] < frequency[n - 1]) continue;
    faults.add(layout.table[n].line, fmt::format("the wavelength {} repeats or is out of order",
                                                 layout.table[n].values[0]));
  }
  faults.throw_if_any();
  if (rising) return table;
  for (auto* column : {&table.frequency, &table.absorption, &table.scattering, &table.asymmetry}) {
    std::ranges::reverse(*column);
  }
  return table;
}

}  // namespace halfmoon
