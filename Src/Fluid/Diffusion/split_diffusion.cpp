#include "Fluid/Diffusion/split_diffusion.hpp"

#include "Core/error.hpp"
#include "Fluid/Diffusion/super_step.hpp"
#include "Fluid/needed_hooks.hpp"
#include "Grid/failures.hpp"

namespace halfmoon {
namespace {

/// Of a step that has failed. Past an explicit step, halving cannot help.
constexpr int most_halvings = 24;

}  // namespace

struct SplitDiffusion::Parts {
  explicit Parts(const OperatorContext& context)
      : model(context.config.fluid, context.config.scheme, context.mesh, context.problem,
              &context.matter.surroundings()),
        flags(*context.matter.surroundings().flags),
        ghosts(model),
        step(model, flags) {
    fluid::require_hooks(model);
  }

  fluid::Model model;
  fluid::Flags& flags;
  fluid::Ghosts ghosts;
  fluid::SuperStep step;
};

SplitDiffusion::SplitDiffusion(const OperatorContext& context) : matter_(context.matter) {
  parallel::attempt_together([&] { parts_ = std::make_unique<Parts>(context); });
}

SplitDiffusion::~SplitDiffusion() = default;

std::int64_t SplitDiffusion::memory_needed(const Config& config, const Shape& shape) {
  const GasLayout layout(config.fluid, config.grid.active);
  const int variables = 4 * layout.count + fluid::DiffusiveTerms::variables_needed(
                                               config.fluid.diffusion.split, shape);
  return static_cast<std::int64_t>(Field::doubles_for(shape, variables) * sizeof(double));
}

StepEstimate SplitDiffusion::estimate_step() {
  const double explicit_step = parts_->step.begin(matter_.gas_to_change(), 0);
  return {.step = parts_->model.config.diffusion.longest_step * explicit_step};
}

// A step is taken in pieces if it is too long, or if a longer piece has failed.
double SplitDiffusion::advance(const Interval& interval) {
  Field& gas = matter_.gas_to_change();
  if (interval.part == Interval::Part::first_half)
    parts_->ghosts.find_held_cells(gas, parts_->flags, interval.start);
  double longest = no_limit;
  double piece = no_limit;
  for (double left = interval.length; left > 0; left -= piece) {
    const double explicit_step = parts_->step.begin(gas, interval.start + interval.length - left);
    longest = parts_->model.config.diffusion.longest_step * explicit_step;
    piece = left / std::max(std::ceil(left / std::min(longest, 2 * piece)), 1.0);
    for (int halvings = 0; !try_piece(gas, piece, explicit_step); ++halvings, piece /= 2) {
      if (halvings < most_halvings) continue;
      throw Error(
          "The super step of diffusion has failed, and so have much shorter ones. Check that the "
          "coefficients and the boundaries are finite and smooth, or lower CFL_par.");
    }
    std::swap(gas, matter_.spare_gas());
  }
  return longest;
}

bool SplitDiffusion::try_piece(const Field& gas, double dt, double explicit_step) {
  const FluidConfig& config = parts_->model.config;
  const DiffusiveSet& terms = config.diffusion.split;
  const fluid::SuperStep::Outcome outcome = parts_->step.take(gas, dt, matter_.spare_gas());
  stages_ += outcome.stages;
  if (!outcome.is_stable) return false;
  // Short steps of conduction are monotonic. The other terms heat, and have truncation errors that
  // no shorter step mends.
  if (terms.conduction && dt > explicit_step) {
    if (outcome.floors > 0) return false;
    const bool is_alone = !terms.viscosity && !terms.magnetic();
    if (is_alone && parts_->step.has_new_extreme(gas, matter_.spare_gas(), dt)) return false;
  }
  if (outcome.floors > 0 && config.stop_at_floor)
    throw Error("Diffusion has made a pressure negative, and QUIT_ON_FIX forbids the floor.");
  floors_ += outcome.floors;
  return true;
}

void SplitDiffusion::add_statistics(Statistics& statistics) {
  statistics.floors += floors_;
  statistics.ratios.push_back({"diffusion stages a step", stages_, std::nullopt});
}

}  // namespace halfmoon
