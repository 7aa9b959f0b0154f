// definitions.h, read as the C preprocessor would read it.
#pragma once

#include <string_view>

#include "Core/expression.hpp"
#include "Core/input.hpp"

namespace halfmoon {

class DefinitionsFile : public Settings {
 public:
  DefinitionsFile(std::string_view bytes, Findings& findings, std::string name = "definitions.h");

  /// Gives `g_inputParam[label]` its values.
  void set_parameters(decltype(Scope::parameter) parameter) {
    scope_.parameter = std::move(parameter);
  }
  /// Throws an `Error`, or `NeedsProblemCode`.
  double to_number(const std::string& word) const override { return evaluate(word, scope_); }
  std::string echo() const;

  /// Other macros are the user's own, so only those that look like one of our keys draw a warning.
  void warn_of_unknown_keys() override;

 private:
  /// One open `#if`.
  struct Branch {
    int line;
    bool active;
    bool decided;  ///< no later `#elif` or `#else` can be taken
  };

  const Setting* look_up(const std::string& key) override;
  std::string to_word(const std::string& word) const override;

  const Setting* macro(const std::string& name) const;
  void read_line(int line, std::string_view text);
  bool read_conditional(int line, const std::string& directive, const std::string& rest);
  void define(int line, const std::string& text);

  Scope scope_;
  std::vector<Branch> branches_;
};

}  // namespace halfmoon
