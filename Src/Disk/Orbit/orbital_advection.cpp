#include "Disk/Orbit/orbital_advection.hpp"

#include <fmt/format.h>

#include <cstring>

namespace halfmoon {
namespace {

/// In cells: how far a ring may slide past the next one in a step.
constexpr double largest_slip = 0.5;

}  // namespace

OrbitalAdvection::OrbitalAdvection(const OperatorContext& context)
    : config_(context.config.fluid.orbit),
      hooks_(context.problem),
      mesh_(context.mesh),
      matter_(context.matter),
      speeds_(mesh_, matter_, config_.hooks_see_residual),
      shift_(mesh_, matter_, config_.is_parabolic, hooks_.gamma,
             context.config.fluid.dust_feedback) {
  if (!config_.hooks_see_residual && config_.averaging_steps > 0) speeds_.average();
}

std::int64_t OrbitalAdvection::memory_needed(const Config& config, const Shape& shape) {
  const OrbitConfig& orbit = config.fluid.orbit;
  const int residuals = (orbit.writes_residual ? 1 : 0) + (orbit.hooks_see_residual ? 1 : 0);
  return static_cast<std::int64_t>(Field::doubles_for(shape, residuals) * sizeof(double));
}

double OrbitalAdvection::advance(const Interval& interval) {
  if (interval.part == Interval::Part::first_half) {
    const int every = config_.averaging_steps;
    if (every <= 0 || interval.count.number % every != 0) return no_limit;
    if (config_.hooks_see_residual) hooks_.fluid_fields.fill_ghosts();
    speeds_.average();
    return no_limit;
  }
  if (!mesh_.active(config_.axis)) return no_limit;
  floors_ += shift_.apply(2 * interval.length);
  return shear_limit();
}

// Half the slip between two rings lies between either of them and the face that they share.
double OrbitalAdvection::shear_limit() const {
  if (has_memory()) return no_limit;
  const int other = 3 - config_.axis;
  double fastest = 0;
  for (int across = 0; across < mesh_.axis(other).cells; ++across) {
    const std::vector<double> rings = shift_.speeds(centred, across);
    for (const int normal : {0, other}) {
      if (!mesh_.active(normal)) continue;
      const std::vector<double> faces = shift_.speeds(normal, across);
      for (int i = 0; i < std::ssize(rings); ++i) {
        const bool is_boundary = mesh_.axis(normal).offset + (normal == 0 ? i : across) == 0;
        if (!is_boundary) fastest = std::max(fastest, 2 * std::abs(rings[i] - faces[i]));
      }
    }
  }
  return largest_slip / parallel::max(fastest);
}

StepEstimate OrbitalAdvection::estimate_step() {
  return mesh_.active(config_.axis) ? StepEstimate{.step = shear_limit()} : StepEstimate{};
}

std::vector<OutputVariable> OrbitalAdvection::outputs() {
  if (!config_.writes_residual) return {};
  if (residual_.variables() == 0) residual_ = Field(mesh_.shape(), 1);
  const int velocity = GasLayout::velocity + config_.axis;
  const Field& gas = matter_.gas();
  const RowTable& speed = matter_.surroundings().orbit.value().speed;
  for_each_cell(mesh_.interior(),
                [&](Index cell) { residual_(0, cell) = gas(velocity, cell) - speed(0, cell); });
  return {{{matter_.layout().name(velocity), &residual_},
           OutputVariable::Group::gas,
           OutputVariable::Role::required}};
}

std::vector<TextFile> OrbitalAdvection::companions() {
  if (!config_.writes_residual || config_.averaging_steps <= 0) return {};
  const std::span<const double> speeds = speeds_.whole();
  std::string bytes(speeds.size_bytes(), 0);
  std::memcpy(bytes.data(), speeds.data(), bytes.size());
  return {{"wFargo", bytes}};
}

void OrbitalAdvection::continue_from_companion(const TextFile& companion) {
  std::memcpy(speeds_.whole().data(), companion.text.data(), companion.text.size());
  speeds_.take_whole();
}

void OrbitalAdvection::continue_from_outputs(double /*time*/) {
  if (!config_.writes_residual) return;
  Field& gas = matter_.gas_to_change();
  const RowTable& speed = matter_.surroundings().orbit.value().speed;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    gas(GasLayout::velocity + config_.axis, cell) = residual_(0, cell) + speed(0, cell);
  });
}

// The rings of ghosts have no place in a checkpoint's arrays.
SavedState OrbitalAdvection::saved_state() {
  SavedState state;
  if (!has_memory()) return state;
  for (double& speed : speeds_.whole())
    state.scalars.push_back({fmt::format("orbital_speed_{}", state.scalars.size()), &speed});
  return state;
}

void OrbitalAdvection::resume(double /*time*/) {
  if (has_memory()) speeds_.take_whole();
}

void OrbitalAdvection::add_statistics(Statistics& statistics) {
  statistics.floors += parallel::sum(floors_);
}

}  // namespace halfmoon
