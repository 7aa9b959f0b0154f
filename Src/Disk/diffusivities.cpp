#include "Disk/diffusivities.hpp"

#include <fmt/format.h>

#include "Core/triple.hpp"
#include "Disk/cooling.hpp"
#include "Grid/table.hpp"
#include "Step/cell_row.hpp"

namespace halfmoon {
namespace {

/// In code units: that of the keys.
double unit_of_diffusivity(const Problem& problem) {
  const Units& units = problem.units;
  return problem.config.disk.units.is_physical ? 1 / (units.length * units.velocity) : 1;
}

template <class Value>
void write_row(const CellRow& row, int copies, Value value_at) {
  for (int i = -lanes; i < row.span.end; i += lanes) {
    const Pack value = value_at(i);
    for (int n = 0; n < copies; ++n) store(row.values[n] + i, value);
  }
}

Pack field_squared(const CellRow& row, int i) {
  const Triple<Pack> field = load_triple(row.field[0] + i, row.field.pitch);
  return dot(field, field);
}

/// η = v_A²/(Am Ω_K).
void write_elsasser(const DiskConfig& disk, const CellRow& row) {
  const double sine = row.mesh.geometry() == Geometry::spherical ? std::sin(row.x2) : 1;
  const double factor = 1 / (disk.diffusivities.elsasser.value() * std::sqrt(disk.gm));
  write_row(row, 1, [&](int i) {
    const Pack radius = abs(sine * load(row.x1 + i));
    return factor * radius * sqrt(radius) * field_squared(row, i) *
           inverse(load(row.gas(GasLayout::density) + i));
  });
}

/// One column of the table. It is bilinear in the logarithms, and constant beyond the ends.
class TabulatedDiffusivity {
 public:
  enum Column { ohmic, ambipolar };

  TabulatedDiffusivity(const Problem& problem, Column column)
      : problem_(problem),
        table_(problem.config.disk.diffusivities.table.value()),
        column_(column) {}

  void operator()(const CellRow& row) {
    if (!row.layout.thermal && !warmth_) {
      warmth_ = Table(
          row.mesh, [&](Position x) { return square(problem_.sound_speed(x)); }, false, 1);
    }
    const double kelvin = temperature_scale(problem_);
    const double unit = unit_of_diffusivity(problem_) *
                        (column_ == ambipolar ? square(problem_.units.magnetic_field()) : 1);
    write_row(row, column_ == ohmic ? 3 : 1, [&](int i) {
      const Pack rho = load(row.gas(GasLayout::density) + i);
      const Pack warmth = warmth_ ? load(warmth_.row(centred, row.j, row.k) + i)
                                  : load(row.gas(GasLayout::pressure) + i) * inverse(rho);
      LaneValues values = lanes_of(xsimd::log(problem_.units.density * rho));
      const LaneValues temperatures = lanes_of(xsimd::log(kelvin * warmth));
      for (int lane = 0; lane < lanes; ++lane)
        values[lane] = interpolate(values[lane], temperatures[lane]);
      const Pack value = unit * xsimd::exp(load(values.data()));
      return column_ == ohmic ? value : value * field_squared(row, i);
    });
  }

 private:
  struct Bracket {
    std::size_t below;
    std::size_t above;
    double share;
  };

  static Bracket bracket(const std::vector<double>& nodes, double x) {
    const auto above = static_cast<std::size_t>(std::ranges::upper_bound(nodes, x) - nodes.begin());
    if (above == 0) return {0, 0, 0};
    if (above == nodes.size()) return {above - 1, above - 1, 0};
    return {above - 1, above, (x - nodes[above - 1]) / (nodes[above] - nodes[above - 1])};
  }

  double interpolate(double density, double temperature) const {
    const Bracket rows = bracket(table_.densities, density);
    const Bracket along = bracket(table_.temperatures, temperature);
    const auto in_row = [&](std::size_t row) {
      const double* values = &table_.values[column_][row * table_.temperatures.size()];
      return values[along.below] + along.share * (values[along.above] - values[along.below]);
    };
    return in_row(rows.below) + rows.share * (in_row(rows.above) - in_row(rows.below));
  }

  const Problem& problem_;
  const DiffusivityTable& table_;
  Column column_;
  Table warmth_;  ///< p/ρ of isothermal gas
};

}  // namespace

void adopt_diffusivities(Setup& setup, Problem& problem) {
  const DiskConfig& disk = setup.config.disk;
  const DiffusivityConfig& keys = disk.diffusivities;
  const DiffusionConfig& terms = setup.config.fluid.diffusion;
  auto& rows = problem.fluid_fields;
  if (keys.cap) rows.largest_diffusivity = *keys.cap * unit_of_diffusivity(problem);
  const auto is_free = [&](bool has_hook, const char* kind) {
    if (has_hook) {
      setup.notes.push_back(fmt::format("The problem's own {} diffusivity replaces that of {}",
                                        kind, setup.config.ini_name));
    }
    return !has_hook;
  };

  if (terms.ohmic() && (keys.ohmic || keys.table) &&
      is_free(problem.ohmic_diffusivity || rows.ohmic_diffusivities, "Ohmic")) {
    if (keys.ohmic) {
      rows.ohmic_diffusivities = [eta = *keys.ohmic *
                                        unit_of_diffusivity(problem)](const CellRow& row) {
        write_row(row, 3, [&](int /*i*/) { return Pack(eta); });
      };
    } else {
      rows.ohmic_diffusivities = TabulatedDiffusivity(problem, TabulatedDiffusivity::ohmic);
    }
  }
  if (terms.ambipolar() && (keys.elsasser || keys.table) &&
      is_free(problem.ambipolar_diffusivity || rows.ambipolar_diffusivities, "ambipolar")) {
    if (keys.elsasser) {
      rows.ambipolar_diffusivities = [&disk](const CellRow& row) { write_elsasser(disk, row); };
    } else {
      rows.ambipolar_diffusivities = TabulatedDiffusivity(problem, TabulatedDiffusivity::ambipolar);
    }
  }
}

}  // namespace halfmoon
