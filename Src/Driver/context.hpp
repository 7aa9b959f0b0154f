#pragma once

#include "Core/config.hpp"
#include "Driver/command_line.hpp"
#include "Driver/ranks.hpp"
#include "Driver/run_view.hpp"
#include "Driver/simulation.hpp"
#include "IO/checkpoint.hpp"
#include "IO/log.hpp"

namespace halfmoon {

/// What the parts of a run share.
struct Context {
  const CommandLine& command;
  const Config& config;
  const Setup& setup;
  Units units;
  const Mesh& mesh;
  const Ranks& ranks;
  Log& log;
  RunView& view;

  const std::string& folder() const { return config.output.folder; }
};

}  // namespace halfmoon
