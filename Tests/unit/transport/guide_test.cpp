// The worked examples of Doc/programming.md, which must show them word for word.
#include <gtest/gtest.h>

#include <numbers>

#include "Radiation/Explicit/closure_kernels.hpp"
#include "transport/experiment.hpp"

namespace halfmoon::radiation {
namespace {

/// Slows the gas down as dv/dt = -v/τ.
class Friction final : public Operator {
 public:
  static bool is_used(const Config& config) { return config.definitions.contains("FRICTION_TIME"); }

  explicit Friction(const OperatorContext& context)
      : mesh_(context.mesh),
        matter_(context.matter),
        friction_time_(context.config.definition("FRICTION_TIME")) {}

  double advance(const Interval& interval) override {
    const double factor = std::exp(-interval.length / friction_time_);
    const int cells = mesh_.axis(0).cells;
    Field& gas = matter_.gas_to_change();
    for_each_row(mesh_.interior(), [&](int j, int k) {
      for (int axis = 0; axis < 3; ++axis) {
        double* velocity = gas.row(GasLayout::velocity + axis, j, k);
        for (int i = 0; i < cells; i += lanes) store(velocity + i, factor * load(velocity + i));
      }
    });
    return no_limit;  // The solution is exact, so any step will do.
  }

 private:
  const Mesh& mesh_;
  Matter& matter_;
  double friction_time_;
};

/// The Eddington approximation: the pressure is isotropic, and signals move at ĉ/√3.
struct P1 {
  static constexpr int split_axes = 0;

  template <class T>
  struct Shape {};

  template <class T>
  static Shape<T> shape(const ReducedFlux<T>& /*flux*/, const Sector& /*all*/) {
    return {};
  }

  template <class T>
  static Tensor<T> eddington(const Shape<T>& /*shape*/, const Sector& /*all*/) {
    return make_tensor<T>([](int) { return T(1.0 / 3.0); }, [](int, int) { return T(0.0); });
  }

  template <class T>
  static Speeds<T> speeds(const Shape<T>& /*shape*/, const Sector& /*all*/,
                          const ClosureOptions& /*options*/) {
    return {T(-std::numbers::inv_sqrt3), T(std::numbers::inv_sqrt3)};
  }

  template <class T>
  static void make_physical(Moments<T>& moments, const Sector& /*all*/,
                            const ClosureOptions& /*options*/) {
    limit_flux(moments);
  }
};

using halfmoon::testing::Experiment;
using halfmoon::testing::Lines;

TEST(Guide, AnOperatorTakesOneLine) {
  for (const Splitting splitting : {Splitting::after, Splitting::around}) {
    std::vector<OperatorKind> kinds = operator_kinds();
    kinds.push_back(kind_of<Friction>("friction", splitting));
    const auto speed_at_end = [&](const Lines& lines) {
      const auto wind = [](Position) { return Gas{.rho = 1, .v = {0.1, 0, 0}, .prs = 1}; };
      return Experiment(lines + Lines{{"freeze_gas", "no"}}, wind, {}, kinds)
          .run(0.3, 10)["vx1"][0];
    };
    EXPECT_NEAR(speed_at_end({{"FRICTION_TIME", "0.2"}}), 0.1 * std::exp(-1.5), 1e-14);
    EXPECT_NEAR(speed_at_end({}), 0.1, 1e-14);
  }
}

TEST(Guide, AClosureTakesOneLine) {
  std::vector<ClosureInfo> known = closures();
  known.push_back(closure_of<P1>("P1"));
  const auto wave = [](Position x) { return 1 + 0.8 * std::cos(2 * M_PI * x.x1); };
  const auto error_after_a_period = [&](const std::string& name) {
    Experiment box(
        halfmoon::testing::direction(0, "0 128 u 1", "periodic") +
            Lines{{"RADIATION_CLOSURE", name}},
        [&](Position x) {
          return State{Experiment::gas(), moments(wave(x), {})};
        },
        {}, operator_kinds(), known);
    return halfmoon::testing::mean_error(box.run(std::numbers::sqrt3)["enr"], box.at_centres(wave));
  };
  // P1 is linear, so a standing wave of any size returns. Second order leaves about (kΔx)².
  EXPECT_LT(error_after_a_period("P1"), 2 * std::pow(2 * M_PI / 128, 2));
  EXPECT_GT(error_after_a_period("M1"), 0.02);
}

}  // namespace
}  // namespace halfmoon::radiation
