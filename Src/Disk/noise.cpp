#include "Disk/noise.hpp"

namespace halfmoon {
namespace {

/// Number `n` of the sequence SplitMix64 (Steele, Lea & Flood 2014), between -1 and 1. It needs
/// none of those before it, so each cell gets its own on any ranks.
double random_at(std::uint64_t n) {
  std::uint64_t bits = (n + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return std::ldexp(static_cast<double>((bits ^ (bits >> 31)) >> 11), -52) - 1;
}

}  // namespace

void Noise::begin() {
  const Index origin = mesh_.block().begin;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    std::uint64_t number = 0;
    for (const int axis : {2, 1, 0})
      number = number * mesh_.config().cells(axis) + origin[axis] + cell[axis];
    const Gas gas = matter_.gas_at(cell);
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh_.active(axis)) continue;
      matter_.gas_to_change()(GasLayout::velocity + axis, cell) +=
          mach_number_ * std::sqrt(gas.prs / gas.rho) * random_at(3 * number + axis);
    }
  });
}

}  // namespace halfmoon
