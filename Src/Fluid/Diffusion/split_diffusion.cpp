#include "Fluid/Diffusion/split_diffusion.hpp"

#include "Core/error.hpp"
#include "Fluid/Diffusion/super_step.hpp"
#include "Fluid/needed_hooks.hpp"
#include "Grid/failures.hpp"

namespace halfmoon {
namespace {

/// Of a step that has failed. Past an explicit step, halving cannot help.
constexpr int most_halvings = 12;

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

// A step is taken in pieces if it is too long, or if the diffusivities have outgrown its stages.
double SplitDiffusion::advance(const Interval& interval) {
  const FluidConfig& config = parts_->model.config;
  Field& gas = matter_.gas_to_change();
  if (interval.part == Interval::Part::first_half)
    parts_->ghosts.find_held_cells(gas, parts_->flags, interval.start);
  double longest = no_limit;
  for (double left = interval.length; left > 0;) {
    const double explicit_step = parts_->step.begin(gas, interval.start + interval.length - left);
    longest = config.diffusion.longest_step * explicit_step;
    double piece = left / std::max(std::ceil(left / longest), 1.0);
    for (int halvings = 0;; ++halvings, piece /= 2) {
      const fluid::SuperStep::Outcome outcome = parts_->step.take(gas, piece, matter_.spare_gas());
      stages_ += outcome.stages;
      // Other terms can spoil the heat by their truncation errors, which no shorter step mends.
      const bool may_mend = config.diffusion.split.conduction && piece > explicit_step;
      if (outcome.is_stable && (outcome.floors == 0 || !may_mend)) {
        if (outcome.floors > 0 && config.stop_at_floor)
          throw Error("Diffusion has made a pressure negative, and QUIT_ON_FIX forbids the floor.");
        floors_ += outcome.floors;
        break;
      }
      if (halvings < most_halvings) continue;
      throw Error(
          "The super step of diffusion has failed, and so have much shorter ones. Check that the "
          "coefficients and the boundaries are finite and smooth, or lower CFL_par.");
    }
    std::swap(gas, matter_.spare_gas());
    left -= piece;
  }
  return longest;
}

void SplitDiffusion::add_statistics(Statistics& statistics) {
  statistics.floors += floors_;
  statistics.ratios.push_back({"diffusion stages a step", stages_, std::nullopt});
}

}  // namespace halfmoon
