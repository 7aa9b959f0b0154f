// What the program asks of the CPU. Linking this file also adds a check, which runs before any
// other code, that the CPU has the instructions for which the library was compiled.
#pragma once

namespace halfmoon {

/// Numbers below 2e-308, as in the Wien tail, would slow every operation on them a hundredfold.
void flush_denormals_to_zero();

}  // namespace halfmoon
