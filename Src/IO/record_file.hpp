// Text tables that grow with the run, such as planets.out. All calls are collective.
#pragma once

#include <array>

#include "Step/reporting.hpp"

namespace halfmoon {

/// Adds the rows, after the header if the file is new.
void append_record(const std::string& folder, const Record& record);

/// Removes the rows that come after `step`, and one that a killed run left unfinished.
void cut_records(const std::string& folder, std::int64_t step);

/// Whether there is such a file, and it is not one that the problem's own code has written.
bool is_own_record(const std::string& path);

/// The tables that a run may leave in its folder.
inline constexpr std::array record_files{"planets.out"};

}  // namespace halfmoon
