#include "Driver/ranks.hpp"

namespace halfmoon {

struct Ranks::Channel {};

Ranks::Ranks() = default;
Ranks::~Ranks() = default;

void Ranks::fail(const std::function<void()>& report) const { report(); }

}  // namespace halfmoon
