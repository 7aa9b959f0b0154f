// What runs leave in an output folder. All calls that look at the disk are collective.
#pragma once

#include <string>
#include <vector>

#include "Core/output_config.hpp"

namespace halfmoon {

/// The checkpoint of an output, such as `folder/dbl.0003.ckpt`.
std::string checkpoint_path(const std::string& folder, Format format, int number);
/// A file that goes with a dbl output, such as `folder/wFargo.0003.dbl`.
std::string companion_path(const std::string& folder, const std::string& name, int number);
/// The checkpoint of a run that was asked to stop between outputs.
std::string stop_checkpoint_path(const std::string& folder);

/// The outputs of this format that have a checkpoint, in rising order.
std::vector<int> checkpoint_numbers(const std::string& folder, Format format);

/// The names of the data files, checkpoints and indices of an earlier run.
std::vector<std::string> earlier_files(const std::string& folder);

/// Removes what a killed run left half written.
void remove_temporary_files(const std::string& folder);

}  // namespace halfmoon
