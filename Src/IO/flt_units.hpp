// Which flt outputs are in cgs. A restart may change that, and flt.out has no word for it.
#pragma once

#include <cstdint>
#include <string>

namespace halfmoon {

constexpr const char* flt_units_file = "flt.units.out";

/// Replaces what the file says of this output and later ones. Collective.
void record_flt_units(const std::string& folder, int number, std::int64_t step, bool cgs);

}  // namespace halfmoon
