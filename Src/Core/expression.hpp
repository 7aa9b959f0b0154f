// The C expressions of definitions.h.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "Core/error.hpp"

namespace halfmoon {

/// Thrown for an expression with a variable such as `g_gamma`, which the problem's code sets.
class NeedsProblemCode : public Error {
 public:
  using Error::Error;
};

struct Scope {
  /// The text of a macro, if there is one of that name.
  std::function<std::optional<std::string>(const std::string& name)> macro;
  /// The value of `g_inputParam[label]`, if it is known.
  std::function<std::optional<double>(const std::string& label)> parameter;
};

/// Macros are substituted as text, as in C. Throws an `Error` with the cause.
double evaluate(const std::string& expression, const Scope& scope);

/// The condition of an `#if`. Words such as SPHERICAL are equal only to themselves.
bool holds_true(const std::string& condition, const Scope& scope);

}  // namespace halfmoon
