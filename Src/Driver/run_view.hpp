// What an adapter to another code's problem files may see and change of a run.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "IO/output_index.hpp"

namespace halfmoon {

struct RunView {
  Clock clock;  ///< during a step: its start, and its length
  std::string output_folder;
  std::function<void(const std::string& text)> print;  ///< to this rank's log, as it is
  std::vector<std::string> warnings;  ///< about the problem's files, once `setup` has run
  /// The variables that a format leaves out. May change at any time, but on all ranks alike.
  std::set<std::pair<Format, std::string>> hidden;
  /// Called once the simulation is set up, before any output. Collective.
  std::function<void()> started;
};

}  // namespace halfmoon
