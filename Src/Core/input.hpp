// The two input files, as each module sees them when it reads its own keys. Nothing here throws:
// problems are collected, the reader gets its fallback, and the user sees all of them at once.
#pragma once

#include <cstddef>
#include <deque>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "Core/orbit_config.hpp"

namespace halfmoon {

/// What reading the input had to say.
struct Findings {
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
  std::vector<std::string> notes;  ///< for the log, such as "X runs as Y"
  std::vector<std::pair<std::string, std::string>> data_files;  ///< the key and the path of each
  bool is_for_pluto = false;  ///< whether the folder has an init.c, and so was made to pass there
};

/// One line of pluto.ini, or one macro of definitions.h, whose whole text is a single word.
struct Setting {
  std::string key;
  std::vector<std::string> words;
  int line = 0;
  std::string section;
  std::string implied_by{};  ///< empty for a line of the file itself
};

class Settings;

/// The value of a key, which may be absent. Every getter returns `fallback` where it is absent, and
/// also, after recording the error, where it is not what was asked for. Case never matters.
class Entry {
 public:
  Entry() = default;
  Entry(Settings& file, const Setting& setting)
      : file_(&file), setting_(&setting), count_(setting.words.size()) {}

  explicit operator bool() const { return setting_ != nullptr; }
  /// The words after the key, and one of them, which is absent beyond the last.
  std::size_t size() const { return count_; }
  Entry operator[](std::size_t word) const;
  /// Whether there are `least` to `most` words. If not, refuses with "expected `form`".
  bool has_words(std::size_t least, std::size_t most, const std::string& form) const;
  /// Of a line that has a word for each of `count` things, or one for all: that for thing `n`.
  Entry word_for(std::size_t n, std::size_t count, const std::string& things) const;
  std::string text() const;
  std::string key() const { return setting_ != nullptr ? setting_->key : absent_key_; }

  /// In definitions.h, numbers are C expressions.
  double real(double fallback = 0) const;
  double positive(double fallback = 1) const;
  double non_negative(double fallback = 0) const;
  std::vector<double> reals() const;  ///< all words; empty on error
  int integer(int fallback = 0, int least = std::numeric_limits<int>::min(),
              int most = std::numeric_limits<int>::max()) const;
  bool yes_no(bool fallback = false) const;
  /// In definitions.h, without parentheses and with the user's own macros followed.
  std::string word(const std::string& fallback = "") const;
  bool is(const std::string& name) const;
  /// Absent, or NO, FALSE or 0.
  bool is_off() const;

  /// For example `choice({{"hll", Solver::hll}, {"roe", Solver::roe}}, Solver::hll)`.
  template <class T>
  T choice(std::initializer_list<std::pair<const char*, T>> table, T fallback) const {
    std::vector<std::string> names;
    for (const auto& row : table) names.emplace_back(row.first);
    const auto index = index_in(names);
    return index ? table.begin()[*index].second : fallback;
  }
  std::optional<std::size_t> index_in(const std::vector<std::string>& names) const;

  /// The file, line, key and text; of an absent entry, the file and key.
  std::string place() const;
  /// These put the place in front. Only the first refusal of a line is kept.
  void refuse(const std::string& cause) const;
  void warn(const std::string& text) const;
  void note(const std::string& text) const;
  /// Refuses, unless the folder was made for PLUTO, which accepts this. It then warns of the cause
  /// and of what happens `instead`, and returns true.
  bool doubt(const std::string& cause, const std::string& instead) const;

 private:
  std::optional<std::string> single_word() const;
  std::optional<double> number() const;
  std::string describe(const std::string& remark) const { return place() + ": " + remark; }

  Settings* file_ = nullptr;
  const Setting* setting_ = nullptr;
  std::size_t first_ = 0;
  std::size_t count_ = 0;
  std::string absent_key_;  ///< so that refusing a default still names its key

  friend class Settings;
};

/// One input file. Ask for every key that you know, also where the run does not need it: keys
/// that were never asked for draw a warning.
class Settings {
 public:
  Settings(std::string name, Findings& findings) : name_(std::move(name)), findings_(findings) {}
  virtual ~Settings() = default;
  Settings(const Settings&) = delete;
  Settings& operator=(const Settings&) = delete;

  Entry find(const std::string& key);
  /// Like `find`, but a missing key is an error.
  Entry require(const std::string& key);
  /// Like `find`, but never takes a line of `[Parameters]` or of another program's section. It is
  /// for keys with names that a user may have given to a parameter.
  Entry find_own(const std::string& key);
  /// Adds a line unless the file has the key, and returns whether it did.
  bool imply(const std::string& key, const std::string& text, const std::string& by);
  /// Spares a key that was reported as idle the warning about unknown ones.
  void tolerate(const std::string& key);

  const std::string& name() const { return name_; }
  /// Whether the key was asked for or is tolerated.
  bool is_known(const std::string& key) const;
  const std::deque<Setting>& settings() const { return settings_; }
  /// Every key that was asked for with `find` or `require`.
  const std::vector<std::string>& known_keys() const { return known_; }
  /// Call once, after all modules have read theirs.
  virtual void warn_of_unknown_keys() = 0;

 protected:
  virtual const Setting* look_up(const std::string& key) = 0;
  virtual const Setting* look_up_own(const std::string& key) { return look_up(key); }
  /// Throws an `Error` with the cause.
  virtual double to_number(const std::string& word) const = 0;
  virtual std::string to_word(const std::string& word) const { return word; }

  void refuse_line(int line, const std::string& cause);
  void warn_line(int line, const std::string& text);
  void add(Setting setting) { settings_.push_back(std::move(setting)); }
  void remove(const std::string& key);
  bool is_for_pluto() const { return findings_.is_for_pluto; }

 private:
  Entry entry_for(const std::string& key, const Setting* setting);

  std::string name_;
  Findings& findings_;
  std::deque<Setting> settings_;  ///< entries point into it while it grows
  std::vector<std::string> known_;
  std::vector<std::string> tolerated_;
  std::vector<const Setting*> refused_;

  friend class Entry;
};

struct Input {
  Settings& definitions;
  Settings& ini;
  Findings& findings;
  /// Where data files are looked for: beside the ini file, the working directory, the problem.
  std::vector<std::string> folders;
  /// What only the radiation reads, of the definitions and of the ini file.
  std::vector<std::string> radiation_macros{};
  std::vector<std::string> radiation_keys{};
  bool has_init_c = false;
  FargoForm fargo = FargoForm::none;
  bool has_ready_disk = false;

  /// The path of the data file that `entry` names. Refuses, and returns "", if there is none.
  std::string data_file(const Entry& entry) const;

  /// For what belongs to no single line.

  void warn(const std::string& text) const { findings.warnings.push_back(text); }
  void note(const std::string& text) const { findings.notes.push_back(text); }
};

}  // namespace halfmoon
