#include "Core/input.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "Core/error.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

void add_once(std::vector<std::string>& list, const std::string& text) {
  if (std::ranges::find(list, text) == list.end()) list.push_back(text);
}

bool holds(const std::vector<std::string>& list, const std::string& word) {
  return std::ranges::any_of(list, [&](const auto& other) { return same_word(word, other); });
}

/// PLUTO ignores whatever follows a value, so people leave remarks there without a comment sign.
bool starts_remark(const std::string& value, const std::string& next) {
  const bool wordy = !next.empty() && (std::isalpha(static_cast<unsigned char>(next[0])) != 0 ||
                                       next[0] == '(' || next[0] == '<');
  return wordy && !parse_number(value + next);
}

}  // namespace

Entry Entry::operator[](std::size_t word) const {
  if (word >= count_) return {};
  Entry part = *this;
  part.first_ += word;
  part.count_ = 1;
  return part;
}

Entry Entry::word_for(std::size_t n, std::size_t count, const std::string& things) const {
  if (*this && size() != 1 && size() != count)
    refuse(fmt::format("expected one value for all {}, or one for each of the {}", things, count));
  return (*this)[size() == 1 ? 0 : n];
}

bool Entry::has_words(std::size_t least, std::size_t most, const std::string& form) const {
  if (!*this) return false;
  if (count_ >= least && count_ <= most) return true;
  refuse("expected " + form);
  return false;
}

std::string Entry::text() const {
  if (!*this) return "";
  const auto first = setting_->words.begin() + static_cast<std::ptrdiff_t>(first_);
  return joined({first, first + static_cast<std::ptrdiff_t>(count_)});
}

std::optional<std::string> Entry::single_word() const {
  if (!*this) return {};
  if (count_ == 0) {
    refuse("the value is missing");
    return {};
  }
  const std::string& value = setting_->words[first_];
  if (count_ > 1) {
    if (starts_remark(value, setting_->words[first_ + 1])) {
      warn("what follows the value is taken as a remark; put # before it");
    } else if (!doubt("expected one value", "as in PLUTO, the first counts")) {
      return {};
    }
  }
  return value;
}

std::optional<double> Entry::number() const {
  const auto value = single_word();
  try {
    if (value) return file_->to_number(*value);
  } catch (const Error& error) {
    refuse(error.what());
  }
  return {};
}

double Entry::real(double fallback) const { return number().value_or(fallback); }

double Entry::positive(double fallback) const {
  const auto value = number();
  if (value && *value <= 0) refuse("must be positive");
  return value && *value > 0 ? *value : fallback;
}

double Entry::non_negative(double fallback) const {
  const auto value = number();
  if (value && *value < 0) refuse("must not be negative");
  return value && *value >= 0 ? *value : fallback;
}

std::vector<double> Entry::reals() const {
  if (*this && count_ == 0) refuse("the value is missing");
  std::vector<double> values;
  for (std::size_t n = 0; n < count_; ++n) {
    const auto value = (*this)[n].number();
    if (!value) return {};
    values.push_back(*value);
  }
  return values;
}

int Entry::integer(int fallback, int least, int most) const {
  const auto value = number();
  if (!value) return fallback;
  const std::string shown = "'" + excerpt(setting_->words[first_]) + "'";
  if (*value != std::floor(*value)) {
    refuse(shown + " is not a whole number");
  } else if (*value < least) {
    refuse(fmt::format("{} must be at least {}", shown, least));
  } else if (*value > most) {
    refuse(fmt::format("{} must be at most {}", shown, most));
  } else {
    return static_cast<int>(*value);
  }
  return fallback;
}

bool Entry::yes_no(bool fallback) const {
  const auto value = single_word();
  if (!value) return fallback;
  const std::string answer = file_->to_word(*value);
  if (holds({"yes", "true", "on", "1"}, answer)) return true;
  if (holds({"no", "false", "off", "0"}, answer)) return false;
  refuse("expected YES or NO");
  return fallback;
}

std::string Entry::word(const std::string& fallback) const {
  const auto value = single_word();
  return value ? file_->to_word(*value) : fallback;
}

bool Entry::is(const std::string& name) const {
  return count_ > 0 && same_word(file_->to_word(setting_->words[first_]), name);
}

bool Entry::is_off() const { return !*this || is("NO") || is("FALSE") || is("0"); }

std::optional<std::size_t> Entry::index_in(const std::vector<std::string>& names) const {
  if (count_ > 1 && holds(names, setting_->words[first_ + 1])) refuse("expected one value");
  const auto value = single_word();
  if (!value) return {};
  const std::string name = file_->to_word(*value);
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (same_word(name, names[n])) return n;
  }
  refuse(fmt::format("'{}' is not one of {}", excerpt(name), joined(names, ", ")));
  return {};
}

std::string Entry::place() const {
  if (!*this) return fmt::format("{}: {}", file_->name(), absent_key_);
  if (!setting_->implied_by.empty()) {
    return fmt::format("{}: {} '{}' (chosen by {})", file_->name(), setting_->key,
                       excerpt(joined(setting_->words)), setting_->implied_by);
  }
  return fmt::format("{}:{}: {} '{}'", file_->name(), setting_->line, excerpt(setting_->key),
                     excerpt(joined(setting_->words)));
}

void Entry::refuse(const std::string& cause) const {
  if (file_ == nullptr) return;
  if (*this) {
    if (std::ranges::count(file_->refused_, setting_) > 0) return;
    file_->refused_.push_back(setting_);
  }
  add_once(file_->findings_.errors, describe(cause));
}

void Entry::warn(const std::string& text) const {
  if (file_ != nullptr) add_once(file_->findings_.warnings, describe(text));
}

bool Entry::doubt(const std::string& cause, const std::string& instead) const {
  if (file_ == nullptr || !file_->is_for_pluto()) {
    refuse(cause);
    return false;
  }
  const std::string text = cause + "; " + instead;
  if (std::ranges::count(file_->findings_.warnings, describe(text)) == 0) warn(text);
  return true;
}

void Entry::note(const std::string& text) const {
  if (file_ != nullptr) add_once(file_->findings_.notes, describe(text));
}

Entry Settings::find(const std::string& key) { return entry_for(key, look_up(key)); }

Entry Settings::find_own(const std::string& key) { return entry_for(key, look_up_own(key)); }

bool Settings::imply(const std::string& key, const std::string& text, const std::string& by) {
  if (find_own(key)) return false;
  add({key, split_words(text), 0, "", by});
  return true;
}

Entry Settings::entry_for(const std::string& key, const Setting* setting) {
  add_once(known_, key);
  if (setting != nullptr) return {*this, *setting};
  Entry absent;
  absent.file_ = this;
  absent.absent_key_ = key;
  return absent;
}

Entry Settings::require(const std::string& key) {
  Entry entry = find(key);
  if (!entry) entry.refuse("this key is required, but missing");
  return entry;
}

void Settings::tolerate(const std::string& key) { add_once(tolerated_, key); }

bool Settings::is_known(const std::string& key) const {
  return holds(known_, key) || holds(tolerated_, key);
}

void Settings::refuse_line(int line, const std::string& cause) {
  findings_.errors.push_back(fmt::format("{}:{}: {}", name_, line, cause));
}

void Settings::warn_line(int line, const std::string& text) {
  findings_.warnings.push_back(fmt::format("{}:{}: {}", name_, line, text));
}

void Settings::remove(const std::string& key) {
  std::erase_if(settings_, [&](const Setting& setting) { return setting.key == key; });
}

std::string Input::data_file(const Entry& entry) const {
  const std::string name = entry.word();
  if (name.empty()) return "";
  const bool absolute = name.front() == '/';
  for (const std::string& folder : folders) {
    std::string path = absolute ? name : fmt::format("{}/{}", folder, name);
    struct stat status {};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    findings.data_files.emplace_back(lower_case(entry.key()), path);
    return path;
  }
  entry.refuse(absolute ? "there is no such file"
                        : "there is no such file in " + joined(folders, " or "));
  return "";
}

}  // namespace halfmoon
