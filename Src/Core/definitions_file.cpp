#include "Core/definitions_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "Core/text.hpp"

namespace halfmoon {
namespace {

std::string leading_name(std::string_view text) {
  constexpr std::string_view letters =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  return std::string(text.substr(0, text.find_first_not_of(letters)));
}

/// `in_comment` carries a block comment from one line to the next.
std::string without_comments(std::string_view line, bool& in_comment) {
  std::string code;
  bool in_string = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const std::string_view pair = in_string ? "" : line.substr(i, 2);
    if (pair == (in_comment ? "*/" : "/*")) {
      in_comment = !in_comment;
      code += ' ';
      ++i;
    } else if (!in_comment) {
      if (pair == "//") break;
      in_string = in_string != (line[i] == '"');
      code += line[i];
    }
  }
  return code;
}

}  // namespace

DefinitionsFile::DefinitionsFile(std::string_view bytes, Findings& findings, std::string name)
    : Settings(std::move(name), findings) {
  scope_.parameter = [](const std::string&) { return std::nullopt; };
  scope_.macro = [this](const std::string& key) {
    const Setting* setting = macro(key);
    return setting != nullptr ? std::optional(joined(setting->words)) : std::nullopt;
  };

  const std::vector<std::string> lines = decode_lines(bytes);
  bool in_comment = false;
  for (std::size_t n = 0; n < lines.size();) {
    const int first = static_cast<int>(n) + 1;
    std::string text(trimmed(lines[n++]));
    while (text.ends_with('\\') && n < lines.size()) {
      text.back() = ' ';
      text += trimmed(lines[n++]);
    }
    try {
      read_line(first, trimmed(without_comments(text, in_comment)));
    } catch (const Error& error) {
      refuse_line(first, fmt::format("'{}': {}", excerpt(text), error.what()));
    }
  }
  if (in_comment) refuse_line(static_cast<int>(lines.size()), "a comment is never closed");
  for (const Branch& branch : branches_) refuse_line(branch.line, "this #if has no #endif");
}

void DefinitionsFile::read_line(int line, std::string_view text) {
  const bool active = branches_.empty() || branches_.back().active;
  if (!text.starts_with('#')) {
    if (active && !text.empty()) {
      warn_line(line, fmt::format("'{}' is no #define and sets nothing", excerpt(text)));
    }
    return;
  }
  text = trimmed(text.substr(1));
  const std::string directive = leading_name(text);
  const std::string rest(trimmed(text.substr(directive.size())));
  if (read_conditional(line, directive, rest) || !active) return;

  if (directive == "define") {
    define(line, rest);
  } else if (directive == "undef") {
    remove(rest);
  } else if (directive == "include") {
    if (rest.starts_with('<')) return;
    if (!is_for_pluto()) throw Error("included files are not read; copy their lines here");
    warn_line(line, "only your code sees this file; the solver's keys must stand here");
  } else if (directive == "error") {
    throw Error("the file asks to stop here");
  } else if (directive != "pragma" && directive != "warning" && !text.empty()) {
    throw Error("unknown directive; comments in this file start with //");
  }
}

bool DefinitionsFile::read_conditional(int line, const std::string& directive,
                                       const std::string& rest) {
  if (directive == "if" || directive == "ifdef" || directive == "ifndef") {
    branches_.push_back({line, false, !branches_.empty() && !branches_.back().active});
  } else if (directive != "elif" && directive != "else" && directive != "endif") {
    return false;
  }
  if (branches_.empty()) throw Error("there is no #if before it");
  if (directive == "endif") {
    branches_.pop_back();
    return true;
  }
  const auto is_taken = [&] {
    if (directive.ends_with("def")) return (macro(rest) != nullptr) == (directive == "ifdef");
    return directive == "else" || holds_true(rest, scope_);
  };
  Branch& branch = branches_.back();
  branch.active = !branch.decided && is_taken();
  branch.decided = branch.decided || branch.active;
  return true;
}

void DefinitionsFile::define(int line, const std::string& text) {
  const std::string key = leading_name(text);
  if (key.empty()) throw Error("the name is missing");
  const std::string body = text.substr(key.size());
  if (body.starts_with('(')) return;  // A macro with arguments is for the user's code alone.

  const std::string value = joined(split_words(body));
  if (const Setting* earlier = macro(key)) {
    if (joined(earlier->words) == value) return;
    const std::string cause = fmt::format("line {} gives {} another value, '{}'", earlier->line,
                                          excerpt(key), excerpt(joined(earlier->words)));
    if (!is_for_pluto()) throw Error(cause);
    warn_line(line, cause + "; this later one counts, as in C");
    remove(key);
  }
  add({key, value.empty() ? std::vector<std::string>{} : std::vector{value}, line, ""});
}

const Setting* DefinitionsFile::macro(const std::string& name) const {
  const auto found = std::ranges::find(settings(), name, &Setting::key);
  return found == settings().end() ? nullptr : &*found;
}

const Setting* DefinitionsFile::look_up(const std::string& key) { return macro(key); }

std::string DefinitionsFile::to_word(const std::string& word) const {
  std::string text = word;
  for (int step = 0; step < 100; ++step) {
    const bool wrapped = text.size() > 1 && ((text.front() == '(' && text.back() == ')') ||
                                             (text.front() == '"' && text.back() == '"'));
    const Setting* alias = macro(text);
    if (!wrapped && alias == nullptr) break;
    text = wrapped ? std::string(trimmed(text.substr(1, text.size() - 2))) : joined(alias->words);
  }
  return text;
}

std::string DefinitionsFile::echo() const {
  std::string text;
  for (const Setting& setting : settings()) {
    text += fmt::format("  {:<30} {}\n", setting.key, joined(setting.words));
  }
  return text;
}

void DefinitionsFile::warn_of_unknown_keys() {
  for (const Setting& setting : settings()) {
    if (std::ranges::count(known_keys(), setting.key) > 0 || scope_.parameter(setting.key))
      continue;
    const NearestWord nearest = nearest_word(setting.key, known_keys());
    if (nearest.edits > 0 && is_known(setting.key)) continue;
    const bool similar = nearest.edits <= std::min<std::size_t>(setting.key.size() / 5, 2);
    if (similar || setting.key.starts_with("RADIATION_")) {
      Entry(*this, setting)
          .warn(fmt::format("unknown key, left to your code; the nearest known one is {}",
                            nearest.word));
    }
  }
}

}  // namespace halfmoon
