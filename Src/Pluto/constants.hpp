// The globals through which a problem's code sets the constants of its physics.
#pragma once

#include <vector>

#include "Problem/problem.hpp"

namespace halfmoon::pluto {

/// Hands their present values to the solver.
void pass_constants(Problem& problem);

/// The solver reads most of them once, so a later change must be refused rather than ignored.
class FixedConstants {
 public:
  /// Fixes those that this run uses at their present values.
  explicit FixedConstants(const Config& config);
  void require_unchanged(const char* hook) const;

 private:
  struct Constant {
    const char* name;
    const double* global;
    double value;
  };
  std::vector<Constant> constants_;
};

}  // namespace halfmoon::pluto
