#include "Core/dust_config.hpp"

#include <fmt/format.h>

#include "Core/config.hpp"
#include "Core/input.hpp"

namespace halfmoon {
namespace {

// In cgs: from a large molecule to a boulder, and from the fluffiest aggregate to beyond iron.
constexpr std::array plausible_sizes{1e-8, 1e5};
constexpr std::array plausible_densities{1e-6, 25.0};
/// In cm²/g, where the dust has sublimated (Flock et al. 2016).
constexpr double usual_gas_absorption = 1e-4;

class DustReader {
 public:
  DustReader(Input& input, Config& config, const std::optional<ReadyDisk>& ready)
      : input_(input),
        config_(config),
        radiation_(config.radiation),
        ready_(ready),
        switch_(input.definitions.find("DUST_FLUID")) {}

  DustConfig read() {
    read_species();
    read_motion();
    read_grains();
    read_drag();
    read_diffusion();
    read_collisions();
    read_sublimation();
    const bool is_opaque = radiation_.enabled || (ready_ && ready_->cools_at_surface());
    if (!is_opaque && !is_dragged()) dust_.species.clear();
    return dust_;
  }

 private:
  bool is_dragged() const { return dust_.has_fluids() || dust_.has_settled(); }

  Entry find(const char* key) const {
    Entry line = input_.ini.find_own(key);
    if (line && dust_.species.empty())
      line.refuse("there is no `dust_to_gas` or `opacity_table`, and so no dust species");
    return line;
  }

  Entry word(const char* key, std::size_t species) const {
    return find(key).word_for(species, dust_.species.size(), "species");
  }

  void read_species() {
    const Entry ratios = input_.ini.find_own("dust_to_gas");
    const std::vector<DustSpecies>& tables = ready_ ? ready_->starlit.dust : radiation_.dust;
    for (const DustSpecies& table : tables) dust_.species.push_back({table.dust_to_gas});
    if (!ratios) return;
    if (ratios.size() == 0) ratios.refuse("expected a number for each species");
    std::vector<DustConfig::Species> listed;
    for (std::size_t s = 0; s < ratios.size(); ++s) listed.push_back({ratios[s].positive()});
    const bool tables_count = radiation_.enabled || (ready_ && ready_->cools_at_surface());
    if (tables_count && !tables.empty()) {
      const auto ratio = &DustConfig::Species::dust_to_gas;
      if (listed.size() != tables.size()) {
        ratios.refuse(fmt::format(
            "it has {} species, and `opacity_table` has {}; each species needs its own table",
            listed.size(), tables.size()));
      } else if (!std::ranges::equal(listed, dust_.species, {}, ratio, ratio)) {
        ratios.refuse("`opacity_table` gives other ratios; leave this line out");
      }
      return;
    }
    dust_.species = listed;
  }

  void read_motion() {
    const bool has_fluids = switch_.yes_no();
    for (std::size_t s = 0; s < dust_.species.size(); ++s) {
      DustConfig::Species& species = dust_.species[s];
      const Entry motion = word("dust_motion", s);
      species.is_fluid = motion.choice({{"fluid", true}, {"gas", false}}, has_fluids);
      if (species.is_fluid && !has_fluids) motion.refuse("`fluid` needs DUST_FLUID YES");
      if (species.is_fluid)
        config_.fluid.dust_fluids.push_back({static_cast<int>(s), species.dust_to_gas});
      species.is_settled = read_profile(word("dust_profile", s));
    }
    find("dust_motion");
    find("dust_profile");
    const Entry feedback = find("dust_feedback");
    config_.fluid.dust_feedback = feedback.yes_no(true);
    if (feedback && !has_fluids) feedback.note("not used, since no species is a fluid");
    if (has_fluids) check_fluids();
  }

  bool read_profile(const Entry& profile) const {
    if (!profile.choice({{"mixed", false}, {"settled", true}}, false)) return false;
    if (vertical_axis(config_.grid)) return true;
    constexpr const char* flat = "the grid has no cells along the vertical of a disk";
    ready_ ? profile.note(fmt::format("not used, since {}", flat)) : profile.refuse(flat);
    return false;
  }

  void check_fluids() const {
    const std::size_t count = config_.fluid.dust_fluids.size();
    if (input_.has_init_c) {
      switch_.refuse(
          "PLUTO's own dust variables are not implemented; dust fluids need an init.cpp, or a "
          "ready-made disk");
    } else if (dust_.species.empty()) {
      switch_.refuse("it needs its species, from `dust_to_gas` or from `opacity_table`");
    } else if (count == 0) {
      switch_.refuse("`dust_motion` makes no species a fluid");
    } else if (count > max_dust_fluids) {
      switch_.refuse(fmt::format("there are {} dust fluids, and at most {} are possible", count,
                                 max_dust_fluids));
    } else if (radiation_.freeze_gas) {
      switch_.note("the dust stays where it starts, since the gas is frozen");
    } else if (radiation_.is_irradiated() && !radiation_.irradiation_follows_gas) {
      switch_.warn("with IRRADIATION_UPDATE NO, the starlight does not see the dust move");
    }
  }

  double plausible(const Entry& entry, const std::array<double, 2>& range, const char* unit) const {
    const double value = entry.positive();
    if (has_units(input_, config_) && (value < range[0] || value > range[1])) {
      entry.refuse(fmt::format("this is in {}, and must lie between {:g} and {:g}", unit, range[0],
                               range[1]));
    }
    return value;
  }

  void read_grains() {
    const Entry sizes = find("grain_size");
    const Entry densities = find("grain_density");
    if (sizes && !densities) densities.refuse("`grain_size` needs the grains' density, in g/cm³");
    if (densities && !sizes) sizes.refuse("`grain_density` needs the grains' radius, in cm");
    if (!sizes || !densities) return;
    dust_.drag = DragLaw::epstein;
    for (std::size_t s = 0; s < dust_.species.size(); ++s) {
      const double column = plausible(word("grain_size", s), plausible_sizes, "cm") *
                            plausible(word("grain_density", s), plausible_densities, "g/cm³");
      dust_.species[s].drag = column;
      if (s < radiation_.dust.size()) radiation_.dust[s].grain_column = column;
    }
    if (!is_dragged() && !radiation_.own_dust_temperatures)
      sizes.note("not used, since the dust neither moves, settles nor has its own temperature");
  }

  /// For a setting that is in units of the orbital period.
  void need_star(const Entry& entry, const char* instead) {
    if (config_.grid.geometry != Geometry::cartesian) {
      dust_.needs_star = true;
      return;
    }
    entry.refuse(fmt::format(
        "it needs a star at the origin of a POLAR, CYLINDRICAL or SPHERICAL grid; take {}",
        instead));
  }

  void read_drag() {
    const Entry stokes = find("stokes_number");
    const Entry time = find("stopping_time");
    if (stokes && time) time.refuse("give either `stokes_number` or `stopping_time`, not both");
    if (stokes || time) dust_.drag = stokes ? DragLaw::stokes_number : DragLaw::stopping_time;
    for (std::size_t s = 0; (stokes || time) && s < dust_.species.size(); ++s)
      dust_.species[s].drag = word(stokes ? "stokes_number" : "stopping_time", s).positive();
    if (!is_dragged()) {
      for (const Entry& entry : {stokes, time}) {
        if (entry) entry.note("not used, since the dust neither moves nor settles");
      }
      return;
    }
    if (stokes) need_star(stokes, "`stopping_time`");
    if (dust_.drag == DragLaw::epstein && is_flat_disk(config_.grid)) dust_.needs_star = true;
  }

  void read_diffusion() {
    const Entry alpha = find("dust_alpha");
    if (!alpha) return;
    dust_.alpha = alpha.non_negative();
    if (dust_.alpha > 1) alpha.refuse("α cannot exceed 1, since turbulence is slower than sound");
    if (!is_dragged()) {
      alpha.note("not used, since the dust neither moves nor settles");
    } else if (dust_.alpha > 0) {
      need_star(alpha, "the hook `dust_diffusivity`");
    }
  }

  void read_collisions() {
    const Entry accommodation = find("dust_accommodation");
    radiation_.accommodation = accommodation.non_negative(1);
    if (radiation_.accommodation > 1)
      accommodation.refuse("this is the share of its excess energy that a molecule gives up");
    if (accommodation && !radiation_.has_collisions())
      accommodation.note("not used without `dust_temperature own` and `grain_size`");
  }

  void read_sublimation() {
    const Entry sublimation = find("sublimation");
    const Entry temperature = find("sublimation_temperature");
    const Entry width = find("sublimation_width");
    const Entry time = find("sublimation_time");
    if (!sublimation.yes_no() || !may_sublimate(sublimation)) {
      for (const Entry& entry : {temperature, width, time}) {
        if (entry) entry.note("not used, since no dust sublimates");
      }
      return;
    }
    SublimationConfig& config = radiation_.sublimation.emplace();
    for (std::size_t s = 0; s < radiation_.dust.size(); ++s)
      config.temperatures.push_back(word("sublimation_temperature", s).positive(2000));
    config.width = width.positive(config.width);
    if (config.width < 0.005 || config.width > 0.5)
      width.refuse("this is a share of the temperature, between 0.005 and 0.5");
    config.time = time.non_negative();
    if (!radiation_.gas_absorption) radiation_.gas_absorption = usual_gas_absorption;
  }

  bool may_sublimate(const Entry& entry) const {
    if (ready_ && !radiation_.enabled) {
      entry.note("not used, since the disk has no radiative transport");
    } else if (radiation_.dust.empty()) {
      entry.refuse("it needs RADIATION YES and an `opacity_table`");
    } else if (radiation_.is_irradiated() && !radiation_.irradiation_follows_gas) {
      entry.refuse("the starlight must follow the front; leave out IRRADIATION_UPDATE NO");
    } else {
      return true;
    }
    return false;
  }

  Input& input_;
  Config& config_;
  RadiationConfig& radiation_;
  const std::optional<ReadyDisk>& ready_;
  Entry switch_;
  DustConfig dust_;
};

}  // namespace

bool is_flat_disk(const GridConfig& grid) {
  return (grid.geometry == Geometry::polar || grid.geometry == Geometry::cylindrical) &&
         !vertical_axis(grid);
}

DustConfig read_dust_config(Input& input, Config& config, const std::optional<ReadyDisk>& ready) {
  return DustReader(input, config, ready).read();
}

}  // namespace halfmoon
