#include "Step/matter.hpp"

#include <cmath>
#include <utility>

#include "Core/simd.hpp"
#include "Grid/communicator.hpp"
#include "Grid/packs.hpp"

namespace halfmoon {
namespace {

double norm_squared(const Vector& v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2]; }

}  // namespace

Matter::Matter(const FluidConfig& config, const Mesh& mesh, const FluidHooks& hooks, bool frozen)
    : mesh_(mesh),
      hooks_(hooks),
      layout_(config, mesh.config().active),
      dust_fluids_(config.dust_fluids),
      frozen_(frozen),
      gas_(mesh.shape(), layout_.variables()) {
  if (!config.orbit.enabled) return;
  surroundings_.orbit = Orbit{config.orbit.axis, RowTable(mesh.shape(), 1, config.orbit.axis)};
}

const Field& Matter::gas() {
  if (std::exchange(gas_is_stale_, false)) update_gas();
  return gas_;
}

Field& Matter::gas_to_change() {
  gas();
  absorber_is_stale_ = true;
  return gas_;
}

Field& Matter::spare_gas() {
  if (spare_.variables() == 0) spare_ = Field(mesh_.shape(), layout_.variables());
  return spare_;
}

Field& Matter::dust_to_change() {
  gas();
  return gas_;
}

void Matter::write_dust_abundances(Field& abundances) const {
  auto fluid = dust_fluids_.begin();
  for (int s = 0; s < dust_profiles_.variables(); ++s) {
    const bool is_fluid = fluid != dust_fluids_.end() && fluid->species == s;
    const int density = layout_.dust(static_cast<int>(fluid - dust_fluids_.begin()));
    const double ratio = is_fluid ? (fluid++)->dust_to_gas : 0;
    for_each_pack(mesh_, [&](Index first, Mask /*live*/) {
      store(abundances, s, first,
            is_fluid ? load(gas_, density, first) *
                           inverse(ratio * load(gas_, GasLayout::density, first))
                     : load(dust_profiles_, s, first));
    });
  }
}

const Field& Matter::start() {
  if (start_.variables() > 0) return start_;
  start_ = Field(mesh_.shape(), layout_.field + GasLayout::per_dust * layout_.dust_fluids);
  mark_start();
  start_is_marked_ = 0;
  return start_;
}

std::int64_t Matter::memory_of_start(const FluidConfig& config, const Shape& shape) {
  const int variables = GasLayout::first_field(!config.isothermal) +
                        GasLayout::per_dust * static_cast<int>(config.dust_fluids.size());
  return static_cast<std::int64_t>(Field::doubles_for(shape, variables) * sizeof(double));
}

int Matter::started_as(int variable) const {
  return variable < layout_.field ? variable : layout_.dust(0) + variable - layout_.field;
}

void Matter::copy_to_start(int first) {
  for (int n = first; n < start_.variables(); ++n) {
    for_each_row(mesh_.interior(), [&](int j, int k) {
      std::copy_n(gas().row(started_as(n), j, k), mesh_.axis(0).cells, start_.row(n, j, k));
    });
  }
}

void Matter::mark_start() {
  start_is_marked_ = 1;
  copy_to_start(0);
}

void Matter::mark_start_of_dust() { copy_to_start(layout_.field); }

Field& Matter::absorber() {
  if (!layout_.thermal) throw Error("Radiation needs EOS IDEAL, since it heats and cools the gas.");
  if (absorber_.variables() == 0) absorber_ = Field(mesh_.shape(), absorber::variables);
  if (std::exchange(absorber_is_stale_, false)) update_absorber();
  return absorber_;
}

void Matter::change_absorber(const std::function<void()>& work) {
  absorber();
  ++open_changes_;
  try {
    work();
  } catch (...) {
    end_change();
    throw;
  }
  end_change();
}

// A restart is exact only if the steps go on from the very numbers that a checkpoint holds. For
// moving gas those are the primitives. Frozen gas stays an absorber, which spares two conversions
// in every substep.
void Matter::end_change() {
  if (--open_changes_ > 0) return;
  gas_is_stale_ = true;
  if (!frozen_) gas_to_change();
}

void Matter::update_absorber() {
  const Pack energy_per_pressure(1 / (hooks_.gamma - 1));
  const std::ptrdiff_t pitch = absorber_.pitch();
  const int cells = mesh_.shape().cells[0];
  for_each_row(mesh_.interior(), [&](int j, int k) {
    const double* from = gas_.row(0, j, k);
    double* to = absorber_.row(0, j, k);
    for (int i = 0; i < cells; i += lanes) {
      const Pack rho = load(from + i);
      store(to + absorber::density * pitch + i, rho);
      for (int c = 0; c < 3; ++c) {
        store(to + (absorber::momentum + c) * pitch + i,
              rho * load(from + (GasLayout::velocity + c) * pitch + i));
      }
      store(to + absorber::internal_energy * pitch + i,
            energy_per_pressure * load(from + GasLayout::pressure * pitch + i));
    }
  });
}

void Matter::update_gas() {
  const Pack pressure_per_energy(hooks_.gamma - 1);
  const std::ptrdiff_t pitch = absorber_.pitch();
  const int cells = mesh_.shape().cells[0];
  for_each_row(mesh_.interior(), [&](int j, int k) {
    const double* from = absorber_.row(0, j, k);
    double* to = gas_.row(0, j, k);
    for (int i = 0; i < cells; i += lanes) {
      const Pack rho = load(from + absorber::density * pitch + i);
      const Pack volume = inverse(rho);
      store(to + i, rho);
      for (int c = 0; c < 3; ++c) {
        store(to + (GasLayout::velocity + c) * pitch + i,
              volume * load(from + (absorber::momentum + c) * pitch + i));
      }
      store(to + GasLayout::pressure * pitch + i,
            pressure_per_energy * load(from + absorber::internal_energy * pitch + i));
    }
  });
}

double Matter::fastest_signal() {
  const double gamma = layout_.thermal ? hooks_.gamma : 1;
  double fastest = 0;
  for_each_cell(mesh_.interior(), [&](Index index) {
    const Gas cell = gas_at(index);
    const double fast = std::sqrt((gamma * cell.prs + norm_squared(cell.B)) / cell.rho);
    fastest = std::max(fastest, std::sqrt(norm_squared(cell.v)) + fast);
  });
  return parallel::max(fastest);
}

double Matter::total_energy() {
  const double energy_per_pressure = layout_.thermal ? 1 / (hooks_.gamma - 1) : 0;
  const Field& state = gas();
  double energy = 0;
  for_each_cell(mesh_.interior(), [&](Index index) {
    const Gas cell = layout_.get(state, index);
    const double motion_and_field = (cell.rho * norm_squared(cell.v) + norm_squared(cell.B)) / 2;
    energy += (energy_per_pressure * cell.prs + motion_and_field) * mesh_.volume(index);
  });
  return parallel::sum(energy);
}

Variable Matter::variable(int index) {
  gas();
  return {layout_.name(index), &gas_, index, layout_.face_axis(index)};
}

SavedState Matter::saved_state() {
  SavedState state;
  for (const int index : layout_.order_in_files()) state.variables.push_back(variable(index));
  if (frozen_)
    state.variables.push_back({"internal_energy", &absorber(), absorber::internal_energy});
  for (int n = 0; n < start_.variables(); ++n)
    state.variables.push_back({"start_" + layout_.name(started_as(n)), &start_, n, centred, true});
  if (start_.variables() > 0) state.scalars.push_back({"start_is_marked", &start_is_marked_});
  return state;
}

void Matter::resume() { (frozen_ ? gas_is_stale_ : absorber_is_stale_) = true; }

bool Matter::replace_unknown_start() {
  if (start_.variables() == 0 || start_is_marked_ != 0) return false;
  mark_start();
  return true;
}

}  // namespace halfmoon
