// The settings that a ready-made disk chooses by itself. They go through the same readers as a
// user's, and appear in the log as if they had been typed.
#pragma once

#include "Core/ready_disk_config.hpp"

namespace halfmoon {

inline constexpr const char* chooser = "[Disk]";

void choose_settings(Input& input, const Units& units, ReadyDisk& disk);

}  // namespace halfmoon
