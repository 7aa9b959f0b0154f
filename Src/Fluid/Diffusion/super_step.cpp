#include "Fluid/Diffusion/super_step.hpp"

#include "Fluid/cell_update.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::fluid {
namespace {

/// What a cell keeps of its pressure, if the changes would leave none.
constexpr double least_heat = 1e-3;

/// Its largest over all ranks. Throws if one of them has failed.
template <std::size_t N>
std::array<double, N + 1> largest_of_all(const std::array<double, N>& values) {
  std::array<double, N + 1> shared{};
  std::ranges::copy(values, shared.begin());
  shared[N] = parallel::deferred_failure() ? 1 : 0;
  parallel::max_in_place(shared);
  if (shared[N] > 0) parallel::throw_if_any();
  return shared;
}

/// The largest temperature in the box, and the largest inverse of one, on all ranks.
std::array<double, 3> extremes(const Field& state, const Box& box) {
  Pack hottest(0.0);
  Pack coldest(0.0);
  for_each_row(box, [&](int j, int k) {
    for (int i = box.begin[0]; i < box.end[0]; i += lanes) {
      const Mask live = lanes_below(i, box.end[0]);
      const Pack rho = load(state.row(Layout::density, j, k) + i);
      const Pack pressure = load(state.row(Layout::pressure, j, k) + i);
      hottest = max(hottest, select(live, pressure * inverse(rho), Pack(0.0)));
      coldest = max(coldest, select(live, rho * inverse(pressure), Pack(0.0)));
    }
  });
  return largest_of_all<2>({largest_lane(hottest), largest_lane(coldest)});
}

}  // namespace

SuperStep::SuperStep(const Model& model, Flags& flags)
    : model_(model),
      set_(model.config.diffusion.split),
      flags_(flags),
      ghosts_(model),
      terms_(model, set_),
      polar_axis_(model),
      first_rates_(model.mesh.shape(), model.layout.count),
      rates_(first_rates_),
      changes_{first_rates_, first_rates_},
      row_(Field::rows(model.mesh.shape(), 1)) {}

void SuperStep::evaluate(Field& state, int stage, double time, Field& rates) {
  if (const auto& tell = model_.hooks.fluid_fields.begin_stage) tell(stage);
  ghosts_.fill_sides(state, flags_, time);
  terms_.evaluate(state, time, rates);
}

double SuperStep::largest_rate(const Field& state) {
  double largest = 0;
  for_each_row(model_.mesh.interior(), [&](int j, int k) {
    terms_.diffusion_rates(state, j, k, row_.row(0));
    largest = std::max(largest, largest_in_row(row_.row(0), model_.mesh.axis(0).cells));
  });
  return largest;
}

double SuperStep::begin(Field& start, double time) {
  time_ = time;
  evaluate(start, 1, time, first_rates_);
  first_rate_ = largest_of_all<1>({largest_rate(start)})[0];
  return model_.config.diffusion.cfl / (2 * first_rate_);
}

SuperStep::Outcome SuperStep::take(const Field& start, double dt, Field& result) {
  const DiffusionConfig& config = model_.config.diffusion;
  const std::vector<LegendreStage> stages =
      legendre_stages(2 * first_rate_ * dt / config.cfl, config.is_second_order);
  const auto count = static_cast<int>(stages.size());
  result = start;
  double last_rate = 0;
  double floors = 0;
  for (int n = 0; n < count; ++n) {
    if (n > 0) evaluate(result, n + 1, time_ + stages[n - 1].time * dt, rates_);
    if (n + 1 == count) last_rate = largest_rate(result);
    // The first stages have fewer before them. They give what is missing no weight.
    LegendreStage stage = stages[n];
    if (n == 1) stage.second_last = 0;
    const Changes changes{stage,
                          dt,
                          n > 0 ? changes_[(n + 1) % 2] : first_rates_,
                          n > 1 ? changes_[n % 2] : first_rates_,
                          n > 0 ? rates_ : first_rates_,
                          changes_[n % 2]};
    if (set_.magnetic()) advance_faces(changes, start, result);
    floors = 0;
    for_each_row(model_.mesh.interior(),
                 [&](int j, int k) { floors += advance_cells(changes, start, result, j, k); });
  }
  const auto [rate, is_broken, most_floors, has_failed] = largest_of_all<3>(
      {last_rate, std::isnan(floors) ? 1.0 : 0.0, std::isnan(floors) ? 0 : floors});
  const double reach = 2 * model_.mesh.dimensions() * rate * dt;
  if (is_broken > 0 || reach > legendre_reach(count, config.is_second_order)) return {count, false};
  return {count, true, most_floors > 0 ? parallel::sum(static_cast<std::int64_t>(floors)) : 0};
}

bool SuperStep::has_new_extreme(const Field& start, Field& result, double dt) {
  constexpr double leeway = 1 + 1e-8;
  const Box with_ghosts = grown(model_.mesh, model_.mesh.interior(), 1);
  const auto before = extremes(start, with_ghosts);
  const auto inside = extremes(result, model_.mesh.interior());
  if (inside[0] <= leeway * before[0] && inside[1] <= leeway * before[1]) return false;
  ghosts_.fill_sides(result, flags_, time_ + dt);
  const auto after = extremes(result, with_ghosts);
  const auto is_new = [&](int n) {
    return inside[n] > leeway * before[n] && inside[n] == after[n];
  };
  return is_new(0) || is_new(1);
}

void SuperStep::advance_variable(const Changes& changes, int variable, int j, int k,
                                 int end) const {
  const LegendreStage stage = changes.stage;
  const double* last = changes.last.row(variable, j, k);
  const double* second_last = changes.second_last.row(variable, j, k);
  const double* rates = changes.rates.row(variable, j, k);
  const double* first_rates = first_rates_.row(variable, j, k);
  double* result = changes.result.row(variable, j, k);
  const double of_rates = changes.dt * stage.rate;
  const double of_first_rates = changes.dt * stage.first_rate;
  for (int i = 0; i < end; i += lanes) {
    store(result + i, stage.last * load(last + i) + stage.second_last * load(second_last + i) +
                          of_rates * load(rates + i) + of_first_rates * load(first_rates + i));
  }
}

void SuperStep::advance_faces(const Changes& changes, const Field& start, Field& state) const {
  const Box interior = model_.mesh.interior();
  for_each_row(edges_of(model_.mesh, interior, 0), [&](int j, int k) {
    for (int c = 0; c < 3; ++c) {
      const Box faces = model_.layout.staggered(c) ? faces_of(interior, c) : interior;
      if (!has_row(faces, j, k)) continue;
      const int variable = model_.layout.faces[c];
      advance_variable(changes, variable, j, k, faces.end[0]);
      const double* first = start.row(variable, j, k);
      const double* change = changes.result.row(variable, j, k);
      double* result = state.row(variable, j, k);
      for (int i = 0; i < faces.end[0]; i += lanes)
        store(result + i, load(first + i) + load(change + i));
    }
  });
}

double SuperStep::advance_cells(const Changes& changes, const Field& start, Field& state, int j,
                                int k) const {
  const Layout& layout = model_.layout;
  const int cells = model_.mesh.axis(0).cells;
  for (const int n : terms_.conserved_variables()) advance_variable(changes, n, j, k, cells);
  if (set_.magnetic()) polar_axis_.set_faces(state, j, k);
  const ConstRows first = rows_of(start, j, k);
  const ConstRows change = rows_of(changes.result, j, k);
  const Rows next = rows_of(state, j, k);
  const double pressure_per_energy = model_.hooks.gamma - 1;
  Pack floors(0.0);
  for (int i = 0; i < cells; i += lanes) {
    Pack ordered(0.0);  // twice the gain in the energy of motion and field
    for (int c = 0; c < 3 && set_.viscosity; ++c) {
      const Pack before = load(first[Layout::velocity + c] + i);
      const Pack momentum = load(change[Layout::velocity + c] + i);
      const Pack after = before + momentum * inverse(load(first[Layout::density] + i));
      store(next[Layout::velocity + c] + i, after);
      ordered += momentum * (before + after);
    }
    for (int c = 0; c < 3 && set_.magnetic(); ++c) {
      const double* lower = next[layout.faces[c]] + i;
      const Pack after =
          0.5 * (load(lower) + load(lower + (layout.staggered(c) ? state.stride(c) : 0)));
      const Pack before = load(first[layout.field + c] + i);
      store(next[layout.field + c] + i, after);
      ordered += (after - before) * (after + before);
    }
    Pack trouble = 0.0 * ordered;  // NaN unless all is finite
    if (layout.thermal) {
      const Pack before = load(first[Layout::pressure] + i);
      const Pack after =
          before + pressure_per_energy * (load(change[Layout::pressure] + i) - 0.5 * ordered);
      store(next[Layout::pressure] + i, select(after > Pack(0.0), after, least_heat * before));
      trouble = select(after > Pack(0.0), Pack(0.0), Pack(1.0)) + 0.0 * after;
    }
    floors += select(lanes_below(i, cells), trouble, Pack(0.0));
  }
  for (int i = 0; i < cells && (flags_.in_row(j, k) & Flags::held) != 0; ++i) {
    if ((flags_({i, j, k}) & Flags::held) != 0)
      model_.set_gas(state, {i, j, k}, layout.get(start, {i, j, k}));
  }
  return sum_of_lanes(floors);
}

}  // namespace halfmoon::fluid
