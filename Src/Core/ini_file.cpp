#include "Core/ini_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "Core/error.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

bool in_own_section(const Setting& setting) {
  constexpr std::array own{"",
                           "grid",
                           "time",
                           "solver",
                           "boundary",
                           "radiation",
                           "disk",
                           "planets",
                           "damping",
                           "cooling",
                           "dust",
                           "diffusion",
                           "output",
                           "static grid output",
                           "uniform grid output"};
  return std::ranges::count(own, setting.section) > 0;
}

bool in_parameters(const Setting& setting) { return setting.section == "parameters"; }

bool contains(const std::vector<const Setting*>& list, const Setting& setting) {
  return std::ranges::count(list, &setting) > 0;
}

bool same_value(const Setting& a, const Setting& b) {
  return std::ranges::equal(a.words, b.words, [](const std::string& x, const std::string& y) {
    return same_word(x, y) || (parse_number(x) && parse_number(x) == parse_number(y));
  });
}

bool starts_comment(std::string_view text) {
  return text.find_first_of("#;!") == 0 || text.starts_with("//");
}

}  // namespace

IniFile::IniFile(std::string name, std::string_view bytes, Findings& findings)
    : Settings(std::move(name), findings) {
  std::string section;
  int number = 0;
  for (const std::string& line : decode_lines(bytes)) read_line(++number, trimmed(line), section);
}

void IniFile::read_line(int number, std::string_view line, std::string& section) {
  if (line.starts_with('[')) {
    const std::size_t close = line.find(']');
    if (close == std::string::npos) {
      refuse_line(number, fmt::format("'{}': the header lacks its ]", excerpt(line)));
    }
    section = lower_case(joined(split_words(line.substr(1, close - 1))));
    line = close == std::string::npos ? "" : trimmed(line.substr(close + 1));
  }
  if (line.empty() || starts_comment(line)) return;

  const std::string_view key = line.substr(0, line.find_first_of(" \t\f\v=:#;"));
  line = trimmed(line.substr(key.size()));
  if (line.find_first_of("=:") == 0) line = trimmed(line.substr(1));
  add({std::string(key), words_of(number, line), number, section});
}

std::vector<std::string> IniFile::words_of(int number, std::string_view line) {
  std::vector<std::string> words;
  while (!line.empty() && !starts_comment(line)) {
    const bool quoted = line.find_first_of("\"'") == 0;
    const std::size_t close = quoted ? line.find(line[0], 1) : std::string::npos;
    if (close != std::string::npos) {
      words.emplace_back(line.substr(1, close - 1));
      line.remove_prefix(close + 1);
    } else {
      words.emplace_back(line.substr(0, line.find_first_of(" \t\f\v#;")));
      line.remove_prefix(words.back().size());
      if (line.size() > 1 && starts_comment(line) && line[1] != ' ') {
        warn_line(number, fmt::format("'{}' is taken as a comment; quote the word if it is not",
                                      excerpt(line)));
      }
    }
    line = trimmed(line);
  }
  return words;
}

template <class Matches>
const Setting* IniFile::only_line(Matches matches) {
  const Setting* first = nullptr;
  for (const Setting& setting : settings()) {
    if (!matches(setting)) continue;
    if (first == nullptr) first = &setting;
    if (same_value(*first, setting)) continue;
    Entry(*this, setting)
        .doubt(fmt::format("line {} gives this key another value, '{}'", first->line,
                           excerpt(joined(first->words))),
               "that one counts, as in PLUTO");
  }
  return first;
}

const Setting* IniFile::look_up_own(const std::string& key) {
  const Setting* found = only_line([&](const Setting& line) {
    return in_own_section(line) && same_word(line.key, key) && !contains(claimed_, line);
  });
  if (found != nullptr && !contains(used_, *found)) used_.push_back(found);
  return found;
}

const Setting* IniFile::look_up(const std::string& key) {
  if (std::ranges::count(stray_keys_, key) == 0) stray_keys_.push_back(key);
  const auto is_stray = [&](const Setting& line) {
    return line.key == key && !in_own_section(line) && !contains(claimed_, line);
  };
  const Setting* found = look_up_own(key);
  if (found == nullptr) {
    found = only_line(is_stray);
    if (found == nullptr) return nullptr;
    Entry(*this, *found).note(fmt::format("taken from the section [{}]", excerpt(found->section)));
  }
  // A line appended to the file lands in [Parameters], where it must not be lost without a word.
  for (const Setting& line : settings()) {
    if (!is_stray(line) || !in_parameters(line) || same_value(line, *found)) continue;
    Entry(*this, line).refuse(fmt::format("line {} gives this key another value", found->line));
  }
  if (!contains(used_, *found)) used_.push_back(found);
  return found;
}

double IniFile::to_number(const std::string& word) const {
  if (const auto value = parse_number(word)) return *value;
  throw Error(number_fault(word));
}

Entry IniFile::claim_parameter(const std::string& label) {
  const Setting* found =
      only_line([&](const Setting& line) { return in_parameters(line) && line.key == label; });
  if (found == nullptr) {
    found = only_line(
        [&](const Setting& line) { return in_parameters(line) && same_word(line.key, label); });
  }
  if (found == nullptr) found = only_line([&](const Setting& line) { return line.key == label; });
  if (found == nullptr) return {};
  claimed_.push_back(found);
  return {*this, *found};
}

Entry IniFile::claim_parameter_at(std::size_t index) {
  for (const Setting& line : settings()) {
    if (!in_parameters(line) || index-- > 0) continue;
    if (contains(claimed_, line)) break;
    claimed_.push_back(&line);
    return {*this, line};
  }
  return {};
}

bool IniFile::is_claimed(const Setting& line) const { return contains(claimed_, line); }

std::vector<const Setting*> IniFile::parameters() const {
  std::vector<const Setting*> lines;
  for (const Setting& line : settings()) {
    if (contains(claimed_, line) || (in_parameters(line) && !contains(used_, line))) {
      lines.push_back(&line);
    }
  }
  return lines;
}

std::string IniFile::echo() const {
  std::string text;
  const auto add_lines = [&](const std::vector<const Setting*>& lines) {
    for (const Setting* line : lines) {
      text += fmt::format("  {:<30} {}\n", line->key, joined(line->words, "  "));
    }
  };
  add_lines(used_);
  add_lines(parameters());
  return text;
}

void IniFile::warn_of_unknown_keys() {
  for (const Setting& line : settings()) {
    if (contains(claimed_, line) || contains(used_, line)) continue;
    const Entry entry(*this, line);
    if (in_own_section(line) && !is_known(line.key)) {
      entry.warn("unknown key, ignored; the nearest known one is " +
                 nearest_word(line.key, known_keys()).word);
    }
    if (in_own_section(line) || line.section.starts_with("chombo")) continue;
    for (const std::string& key : known_keys()) {
      if (!same_word(key, line.key)) continue;
      const std::string text = fmt::format("not read as {}, since it stands in the section [{}]",
                                           key, excerpt(line.section));
      // Capitals are how parameters are usually named, so these are meant as such.
      if (in_parameters(line) && line.key == upper_case(key) && key == lower_case(key)) {
        if (std::ranges::count(stray_keys_, key) > 0) entry.note(text);
      } else {
        entry.warn(text);
      }
    }
  }
}

}  // namespace halfmoon
