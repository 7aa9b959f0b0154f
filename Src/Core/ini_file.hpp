// pluto.ini: lines of a key and its words, under headers that mostly do not matter.
#pragma once

#include <string_view>

#include "Core/input.hpp"

namespace halfmoon {

/// A key counts in any of PLUTO's own sections, in any letter case. In `[Parameters]` and in the
/// sections of other programs it counts only if it stands nowhere else and is spelt exactly, so
/// that Chombo's `Output_dir` is never our `output_dir`.
class IniFile : public Settings {
 public:
  IniFile(std::string name, std::string_view bytes, Findings& findings);

  /// The line of a labelled parameter, wherever it stands. It can then no longer serve as a key.
  Entry claim_parameter(const std::string& label);
  /// The same by its place under `[Parameters]`, unless another label has that line.
  Entry claim_parameter_at(std::size_t index);
  bool is_claimed(const Setting& line) const;
  /// The lines of `[Parameters]` that served as no key, and those that were claimed.
  std::vector<const Setting*> parameters() const;
  /// The lines that were used, one a line, without comments.
  std::string echo() const;

  void warn_of_unknown_keys() override;

 private:
  const Setting* look_up(const std::string& key) override;
  const Setting* look_up_own(const std::string& key) override;
  double to_number(const std::string& word) const override;

  void read_line(int number, std::string_view line, std::string& section);
  std::vector<std::string> words_of(int number, std::string_view line);
  template <class Matches>
  const Setting* only_line(Matches matches);

  std::vector<const Setting*> used_;
  std::vector<const Setting*> claimed_;
  std::vector<std::string> stray_keys_;  ///< those that may stand in any section
};

}  // namespace halfmoon
