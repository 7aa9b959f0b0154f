// What the generated main() of a problem calls.
#pragma once

#include "Core/orbit_config.hpp"

namespace halfmoon {

struct Problem;
struct RunView;

/// What must be known of an init.c before the input is read.
struct Dialect {
  bool is_init_c = false;
  FargoForm fargo = FargoForm::none;
};

struct ProblemSource {
  const char* definitions;  ///< the text of definitions.h
  const char* folder;       ///< the problem's folder, the last place where data files are sought
  void (*setup)(Problem&);
  void (*attach)(RunView&) = nullptr;  ///< called before `setup`; the view outlives the run
  const char* definitions_name = "definitions.h";
  Dialect dialect{};
};

/// Reads the command line and the input, runs, and returns the exit status.
int run_program(int argc, char** argv, const ProblemSource& source);

}  // namespace halfmoon
