#include "Core/table_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <span>

#include "Core/error.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

constexpr std::size_t most_faults_shown = 10;

struct Title {
  int line;
  std::string text;
};

bool is_number(const std::string& word) { return parse_number(word).has_value(); }

/// What programs write in place of a number.
bool is_missing_number(const std::string& word) {
  constexpr std::array words{"nan", "inf", "infinity", "na", "n/a", "null"};
  return std::ranges::count(words, lower_case(word)) > 0;
}

bool is_text(const std::string& word) {
  const auto first = static_cast<unsigned char>(word[0]);
  const bool wordy = std::isalpha(first) != 0 || first >= 0x80 || first == '[' || first == '(';
  return wordy && !is_missing_number(word);
}

std::string without_comment(std::string text) {
  text.resize(std::min(text.find_first_of("#!"), text.size()));
  std::erase(text, '"');
  return text;
}

/// Between semicolons if there are any, and otherwise between commas.
std::vector<std::string> cells_of(const std::string& text) {
  const char separator = text.find(';') != std::string::npos ? ';' : ',';
  std::vector<std::string> cells;
  for (std::size_t first = 0; first <= text.size();) {
    const std::size_t end = std::min(text.find(separator, first), text.size());
    cells.emplace_back(trimmed(std::string_view(text).substr(first, end - first)));
    first = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool numbers_follow_the_first(const std::vector<std::string>& words) {
  return words.size() > 1 && std::all_of(words.begin() + 1, words.end(), is_number);
}

/// Commas or semicolons separate the columns, as a spreadsheet saves them, only if one number and
/// nothing else stands between each two. Otherwise a comma is a fault and a semicolon a comment.
std::vector<std::string> words_of(const std::string& line) {
  const std::string text = without_comment(line);
  std::vector<std::string> fields = cells_of(text);
  const auto fills_a_cell = [](const std::string& x) {
    return is_number(x) || is_missing_number(x);
  };
  if (std::ranges::all_of(fields, fills_a_cell)) return fields;
  // A row whose first cell is empty must not pass for a comment.
  if (text.starts_with(';') && text[1] != ' ' && numbers_follow_the_first(fields)) return fields;
  return split_words(text.substr(0, text.find(';')));
}

/// A spreadsheet's failed formula, which would pass for a comment.
bool starts_with_failed_formula(std::string_view line) {
  line = trimmed(line);
  if (line.starts_with('"')) line.remove_prefix(1);
  constexpr std::array errors{"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?"};
  return std::ranges::any_of(errors, [&](const char* error) { return line.starts_with(error); });
}

/// Whether a supposed title is a row of this many columns, with text in or before the first.
bool is_damaged_row(const std::string& title, std::size_t columns) {
  const std::string text = without_comment(title);
  const auto fits = [&](const std::vector<std::string>& words) {
    return (words.size() == columns || words.size() == columns + 1) &&
           numbers_follow_the_first(words);
  };
  return columns > 1 && (fits(cells_of(text)) || fits(split_words(text)));
}

/// In a spreadsheet's row, the cell that is at fault rather than the commas around it.
std::string fault_of(const std::string& word) {
  const std::vector<std::string> cells = cells_of(word);
  const auto bad = std::ranges::find_if_not(cells, is_number);
  return number_fault(bad == cells.end() ? word : *bad);
}

/// Text, or a rule of dashes or the like.
bool is_remark(const std::string& word) {
  return is_text(word) || word.find_first_not_of("-=.*_~/<>") == std::string::npos;
}

/// Fortran allows a comma after a number, and writes 1.0e-100 as 1.0-100.
std::string from_fortran(const std::string& word) {
  std::string number = word.ends_with(',') ? word.substr(0, word.size() - 1) : word;
  const std::size_t sign = number.find_first_of("+-", 1);
  if (!is_number(number) && sign != std::string::npos) number.insert(sign, 1, 'e');
  return is_number(number) ? number : word;
}

/// How many of a row's words must be numbers, if a remark may follow the first two.
std::size_t words_before_remark(const std::vector<std::string>& words) {
  std::size_t count = std::min<std::size_t>(2, words.size());
  while (count < words.size() && !is_remark(words[count])) ++count;
  return count;
}

void check_title(const Title& title, const TableColumns& columns, const TableFaults& faults) {
  if (!columns.contradicted_by(lower_case(title.text))) return;
  faults.fail(title.line,
              fmt::format("'{}': the columns must be {}; if they are, put # before this line",
                          excerpt(title.text), columns.meaning));
}

}  // namespace

void TableFaults::add(int line, const std::string& cause) {
  if (++count_ <= most_faults_shown) list_.push_back(fmt::format("{}:{}: {}", name_, line, cause));
}

void TableFaults::throw_if_any() {
  if (count_ > list_.size()) list_.push_back(fmt::format("and {} more", count_ - list_.size()));
  if (count_ > 0) throw Error(joined(list_, "\n  "));
}

void TableFaults::fail(int line, const std::string& cause) const {
  throw Error(fmt::format("{}:{}: {}", name_, line, cause));
}

std::vector<TableRow> read_table_rows(const std::string& bytes, const TableColumns& columns,
                                      TableFaults& faults) {
  std::vector<Title> titles;
  std::vector<TableRow> rows;
  int line = 0;
  for (const std::string& text : decode_lines(bytes)) {
    ++line;
    if (starts_with_failed_formula(text))
      faults.add(line, "'" + excerpt(text) + "' is a failed formula");
    std::vector<std::string> words = words_of(text);
    if (words.empty()) continue;
    if (columns.like_fortran) std::ranges::transform(words, words.begin(), from_fortran);
    if (rows.empty() && (columns.like_fortran ? is_remark(words[0]) : is_text(words[0]))) {
      check_title(titles.emplace_back(Title{line, text}), columns, faults);
      continue;
    }
    const bool may_be_remark = columns.like_fortran && !rows.empty() && rows[0].values.size() == 1;
    if (may_be_remark && is_remark(words[0]) && !numbers_follow_the_first(words)) continue;
    // Old RADMC-3D files explain each count of the header after it, without a comment sign.
    const bool explained = rows.size() < 3 && words.size() > 1 && is_text(words[1]) &&
                           words[0].find_first_not_of("0123456789") == std::string::npos;
    const std::size_t numbers = columns.like_fortran ? words_before_remark(words) : words.size();
    TableRow& row = rows.emplace_back(TableRow{line, {}});
    for (const std::string& word : std::span(words).first(explained ? 1 : numbers)) {
      const auto value = parse_number(word);
      if (!value) faults.add(line, fault_of(word));
      row.values.push_back(value.value_or(0));
    }
  }
  for (const Title& title : titles) {
    if (rows.empty() || !is_damaged_row(title.text, rows[0].values.size())) continue;
    faults.add(title.line, fmt::format("'{}' is a row whose first column is no number; if it is a "
                                       "title, put # before it",
                                       excerpt(title.text)));
  }
  faults.throw_if_any();
  if (rows.empty()) faults.fail(std::max(line, 1), "the file holds no table");
  return rows;
}

}  // namespace halfmoon
