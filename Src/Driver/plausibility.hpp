// Input that is well-formed, but cannot be meant or probably is not.
#pragma once

namespace halfmoon {

class Log;
struct Problem;
struct Setup;

/// Judges the star, the opacities and the sectors against the grid, the units and the hooks, which
/// must be final. Logs what it finds, and then throws one `Error` with all that is impossible.
/// It calls no hook and no collective, and ends the same way on every rank.
void review_input(const Setup& setup, const Problem& problem, Log& log);

}  // namespace halfmoon
