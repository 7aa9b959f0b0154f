#pragma once

#include "Grid/failures.hpp"
#include "Grid/mesh.hpp"

namespace halfmoon {

/// Calls `visit` for every interior cell, and turns an error in any into one for all ranks that
/// names the cell. Collective.
template <class Visit>
void for_each_checked(const Mesh& mesh, Visit visit) {
  Index current{};
  try {
    for_each_cell(mesh.interior(), [&](Index cell) { visit(current = cell); });
  } catch (...) {
    parallel::defer_failure(mesh.describe(current) + ": " + parallel::current_exception_text());
  }
  parallel::throw_if_any();
}

}  // namespace halfmoon
