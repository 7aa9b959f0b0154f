// What the generated main() of a problem calls.
#pragma once

namespace halfmoon {

struct Problem;
struct RunView;

struct ProblemSource {
  const char* definitions;  ///< the text of definitions.h
  const char* folder;       ///< the problem's folder, the last place where data files are sought
  void (*setup)(Problem&);
  void (*attach)(RunView&) = nullptr;  ///< called before `setup`; the view outlives the run
  const char* definitions_name = "definitions.h";
};

/// Reads the command line and the input, runs, and returns the exit status.
int run_program(int argc, char** argv, const ProblemSource& source);

}  // namespace halfmoon
