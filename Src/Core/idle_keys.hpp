// Keys that stand in the input and have no effect in this run. None passes without a word.
#pragma once

namespace halfmoon {

struct Config;
struct Input;

/// Call once all modules have read their keys. Warns where PLUTO would give another result, and
/// otherwise notes the keys, in one line for each file and reason.
void report_idle_keys(Input& input, const Config& config);

}  // namespace halfmoon
