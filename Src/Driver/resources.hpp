// What a run will need, worked out before anything is allocated.
#pragma once

#include <optional>
#include <string>

namespace halfmoon {

struct Config;

/// Bytes that the rank with the largest block needs. Throws if the grid cannot be split.
double memory_per_rank(const Config& config, int ranks);

/// The message to refuse with if `ranks_here` of the `ranks` cannot fit on this machine.
std::optional<std::string> memory_shortage(const Config& config, int ranks, int ranks_here);

/// The decomposition and the memory, for the log.
std::string plan_text(const Config& config, int ranks);

}  // namespace halfmoon
