// The Runge-Kutta-Legendre schemes (Meyer, Balsara & Aslam 2014). With s stages, they are stable
// for a step that grows as s².
#pragma once

#include <cmath>
#include <vector>

namespace halfmoon::fluid {

/// With Δ the change since the start and M the rates, stage j finds
///   Δ_j = last Δ_(j-1) + second_last Δ_(j-2) + Δt [rate M_(j-1) + first_rate M_0].
struct LegendreStage {
  double last = 0;
  double second_last = 0;
  double rate = 0;
  double first_rate = 0;
  double time = 0;  ///< that it reaches, as a share of the step
};

/// The longest stable step, in steps of Euler's method.
inline double legendre_reach(int stages, bool is_second_order) {
  const double s = stages;
  return is_second_order ? (s * s + s - 2) / 4 : (s * s + s) / 2;
}

/// The fewest stages that reach this far.
inline std::vector<LegendreStage> legendre_stages(double reach, bool is_second_order) {
  int count = 2;
  while (legendre_reach(count, is_second_order) < reach) ++count;
  const double unit = 1 / legendre_reach(count, is_second_order);
  const auto weight = [&](double j) {
    if (!is_second_order) return 1.0;
    return j < 2 ? 1.0 / 3.0 : (j * j + j - 2) / (2 * j * (j + 1));
  };
  std::vector<LegendreStage> stages{{.rate = weight(1) * unit, .time = weight(1) * unit}};
  for (int j = 2; j <= count; ++j) {
    LegendreStage stage{(2.0 * j - 1) / j * weight(j) / weight(j - 1),
                        (1.0 - j) / j * weight(j) / weight(j - 2)};
    stage.rate = stage.last * unit;
    stage.first_rate = (weight(j - 1) - 1) * stage.rate;
    stage.time = stage.last * stages[j - 2].time + stage.rate + stage.first_rate +
                 (j > 2 ? stage.second_last * stages[j - 3].time : 0);
    stages.push_back(stage);
  }
  return stages;
}

}  // namespace halfmoon::fluid
