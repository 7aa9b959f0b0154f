#include "Driver/ranks.hpp"

namespace halfmoon {

struct Ranks::Channel {};

Ranks::Ranks() = default;
Ranks::~Ranks() = default;

bool Ranks::all_have_failed() const { return true; }

void Ranks::fail(const std::function<void()>& report) const { report(); }

}  // namespace halfmoon
