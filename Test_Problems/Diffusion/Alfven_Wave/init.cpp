// A circularly polarised Alfvén wave along the diagonal of the unit box. Its field has the same
// strength everywhere, so it is an exact solution at any amplitude, and heats the gas evenly.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double field = problem.parameter("FIELD");
  const double amplitude = problem.parameter("AMPLITUDE");
  const double pressure = problem.parameter("PRESSURE");
  const double dimensions = problem.definition("DIMENSIONS");
  const double k = 2 * std::numbers::pi * std::sqrt(dimensions);
  Vector along{};
  for (int axis = 0; axis < dimensions; ++axis) along[axis] = 1 / std::sqrt(dimensions);
  const double flat = std::hypot(along[0], along[1]);
  const Vector first{-along[1] / flat, along[0] / flat, 0};
  const Vector second{-along[2] * first[1], along[2] * first[0], flat};

  const bool is_split = problem.definition("IS_SPLIT") != 0;
  const Vector uniform{field * along[0], field * along[1], field * along[2]};
  if (is_split) problem.background_field = [=](Position) { return uniform; };
  problem.initial = [=](Position x) {
    Gas gas{.rho = 1, .prs = pressure};
    if (!is_split) {
      gas.B = uniform;
      gas.A = {0, uniform[2] * x.x1, uniform[0] * x.x2 - uniform[1] * x.x1};
    }
    const double phase = k * (along[0] * x.x1 + along[1] * x.x2 + along[2] * x.x3);
    for (int c = 0; c < 3; ++c) {
      const double wave = amplitude * (first[c] * std::cos(phase) + second[c] * std::sin(phase));
      gas.v[c] = -wave;
      gas.B[c] += wave;
      gas.A[c] -= wave / k;
    }
    return gas;
  };

  if (const double eta = problem.parameter("OHMIC"); eta > 0)
    problem.ohmic_diffusivity = [=](Position, const Gas&, double) { return eta; };
  if (const double nu = problem.parameter("VISCOUS"); nu > 0)
    problem.kinematic_viscosity = [=](Position) { return nu; };
  if (const double factor = problem.parameter("AMBIPOLAR"); factor > 0) {
    problem.ambipolar_diffusivity = [=](Position, const Gas& gas, double) {
      return factor * (gas.B[0] * gas.B[0] + gas.B[1] * gas.B[1] + gas.B[2] * gas.B[2]);
    };
  }
}
