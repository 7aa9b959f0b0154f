// The random numbers of pluto.h. Ranks that drew the same ones would give the noise of a run the
// period of its blocks.
#include <fmt/format.h>

#include <cmath>
#include <optional>
#include <random>
#include <utility>

#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

class RandomNumbers {
 public:
  /// With a positive `share`, the ranks take that many numbers each of one sequence, in turn.
  void seed(long seed, long share) {
    engine_.seed(seed);
    left_in_share_.reset();
    if (share > 0) engine_.discard(static_cast<unsigned long long>(share) * prank);
    if (share > 0 && prank + 1 < g_nprocs) left_in_share_ = share;
  }

  /// From 0 up to 1.
  double next() {
    if (left_in_share_ && (*left_in_share_)-- == 0) leave_shared_sequence();
    return std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }

 private:
  /// What follows in it belongs to the next rank.
  void leave_shared_sequence() {
    engine_.seed(engine_());
    left_in_share_.reset();
  }

  std::mt19937_64 engine_{std::mt19937_64::default_seed + prank};
  std::optional<long> left_in_share_;
};

RandomNumbers& random_numbers() {
  static RandomNumbers numbers;
  return numbers;
}

}  // namespace
}  // namespace halfmoon::pluto

void RandomSeed(long seed, long offset) {
  halfmoon::pluto::random_numbers().seed(seed, offset);
  static bool has_told = false;
  if (offset > 0 || g_nprocs == 1 || std::exchange(has_told, true)) return;
  halfmoon::pluto::session.note(fmt::format(
      "RandomSeed({}, {}) has no offset, so ranks that give the same seed draw the same numbers",
      seed, offset));
}

double RandomNumber(double low, double high) {
  return low + (high - low) * halfmoon::pluto::random_numbers().next();
}

/// Box and Muller's transform, which unlike std::normal_distribution is the same everywhere.
double GaussianRandomNumber(double mean, double deviation) {
  const double radius = std::sqrt(-2 * std::log(1 - RandomNumber(0, 1)));
  return mean + deviation * radius * std::cos(RandomNumber(0, 2 * M_PI));
}

HALFMOON_REPLACEABLE double PowerLawRandomNumber(double low, double high, double index) {
  if (index == -1) return low * std::pow(high / low, RandomNumber(0, 1));
  return std::pow(RandomNumber(std::pow(low, index + 1), std::pow(high, index + 1)),
                  1 / (index + 1));
}

HALFMOON_REPLACEABLE long SeedGenerator(long seed) {
  return static_cast<long>(std::mt19937_64(seed + prank)() >> 33);
}
