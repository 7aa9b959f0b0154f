// Picks the medium for the run's opacities, and compiles the exchange once for each.
#include "Radiation/Exchange/row_exchange.hpp"

namespace halfmoon::radiation {
namespace {

template <class Medium>
class EnergyExchangeIn final : public EnergyExchange {
 public:
  EnergyExchangeIn(const Model& model, const Mesh& mesh, Medium medium)
      : model_(model), mesh_(mesh), medium_(std::move(medium)), groups_(model.layout.groups()) {}

  void solve(const ExchangeRow& row) override {
    if constexpr (std::same_as<Medium, GrayMedium>) {
      // Small enough to stay in registers.
      Medium medium = medium_;
      GroupInput group{};
      RowExchange(model_, mesh_, row, medium, &group, failure).solve(counters);
    } else {
      RowExchange(model_, mesh_, row, medium_, groups_.data(), failure).solve(counters);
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
        const Pack temperature = load(gas + absorber::internal_energy * pitch + i) *
                                 inverse(density * model_.constants.specific_heat);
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
  const Model& model_;
  const Mesh& mesh_;
  Medium medium_;
  std::vector<GroupInput> groups_;
};

}  // namespace

std::unique_ptr<EnergyExchange> EnergyExchange::create(const Model& model, const Mesh& mesh,
                                                       const Field& abundances) {
  const auto in = [&]<class Medium>(Medium medium) -> std::unique_ptr<EnergyExchange> {
    return std::make_unique<EnergyExchangeIn<Medium>>(model, mesh, std::move(medium));
  };
  return with_medium(model, mesh, abundances, in);
}

}  // namespace halfmoon::radiation
