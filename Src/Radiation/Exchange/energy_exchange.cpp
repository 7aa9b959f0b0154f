// Picks the medium for the run's opacities, and compiles the exchange once for each.
#include "Radiation/Exchange/row_exchange.hpp"

namespace halfmoon::radiation {
namespace {

template <class Medium>
class EnergyExchangeIn final : public EnergyExchange {
 public:
  EnergyExchangeIn(GridState& state, Medium medium)
      : state_(state),
        model_(state.model()),
        mesh_(state.mesh()),
        medium_(std::move(medium)),
        groups_(2 * model_.layout.groups()) {}

  void solve(const ExchangeRow& row) override {
    if constexpr (std::same_as<Medium, GrayMedium>) {
      // Small enough to stay in registers.
      Medium medium = medium_;
      GroupInput group{};
      RowExchange(state_, row, medium, &group, failure).solve(counters);
    } else {
      RowExchange(state_, row, medium_, groups_.data(), failure).solve(counters);
    }
  }

  void set_extinction(const Field& absorber, Field& state) override {
    const Layout& layout = model_.layout;
    const int cells = mesh_.axis(0).cells;
    const int sectors = layout.sectors();
    const std::ptrdiff_t pitch = state.pitch();
    const std::ptrdiff_t group_pitch = layout.per_group() * pitch;
    for_each_row(mesh_.interior(), [&](int j, int k) {
      const double* gas = absorber.row(0, j, k);
      double* moments = state.row(0, j, k);
      double* extinction = state.row(layout.extinction(0), j, k);
      for (int i = 0; i < cells; i += lanes) {
        const Pack density = load(gas + absorber::density * pitch + i);
        medium_.enter({{i, j, k}, density});
        Pack temperature = load(gas + absorber::internal_energy * pitch + i) *
                           inverse(density * model_.constants.specific_heat);
        if constexpr (HasGrains<Medium>)
          temperature *= load(state_.contrasts(), contrast::to_gas, {i, j, k});
        for (int g = 0; medium_.is_spectral() && g < medium_.groups(); ++g)
          groups_[g].energy = over_sectors(moments + g * group_pitch + i, sectors, pitch);
        follow_spectrum(medium_, groups_.data(), temperature);
        medium_.set_temperature(temperature);
        for (int g = 0; g < medium_.groups(); ++g) {
          store(extinction + g * group_pitch + i,
                extinction_in(medium_, g, groups_[g].energy, moments + g * group_pitch + i, sectors,
                              pitch));
        }
      }
    });
  }

 private:
  GridState& state_;
  const Model& model_;
  const Mesh& mesh_;
  Medium medium_;
  std::vector<GroupInput> groups_;  ///< with room for a second set
};

}  // namespace

std::unique_ptr<EnergyExchange> EnergyExchange::create(GridState& state) {
  return with_medium(state, [&]<class Medium>(Medium medium) -> std::unique_ptr<EnergyExchange> {
    return std::make_unique<EnergyExchangeIn<Medium>>(state, std::move(medium));
  });
}

}  // namespace halfmoon::radiation
