#include <cstdlib>

#include "Driver/ranks.hpp"

namespace halfmoon {

struct Ranks::Channel {};

Ranks::Ranks() = default;
Ranks::~Ranks() = default;

bool Ranks::all_have_failed() const { return true; }

void Ranks::abort(const std::function<void()>& report) const {
  report();
  std::exit(EXIT_FAILURE);
}

}  // namespace halfmoon
