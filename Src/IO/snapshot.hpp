// One output, and a writer for each of PLUTO's formats. Every rank must call them.
#pragma once

#include "Core/units.hpp"
#include "Grid/mesh.hpp"
#include "IO/output_index.hpp"

namespace halfmoon {

struct Snapshot {
  const Mesh& mesh;
  const OutputConfig& output;
  Units units;
  int dimensions = 1;  ///< as in definitions.h
  Format format = Format::dbl;
  int number = 0;
  double time = 0;
  std::vector<Variable> variables;

  const FormatConfig& options() const { return output[format]; }
  std::string path(const std::string& stem = "data") const {
    return data_path(output.folder, stem, number, format);
  }
  int value_bytes() const { return is_restartable(format) ? sizeof(double) : sizeof(float); }

  /// The factor that the `cgs` option puts on a variable.
  double scale(const std::string& variable) const {
    if (!options().cgs) return 1;
    const std::string stem = variable.substr(0, variable.find_last_not_of("0123456789") + 1);
    const bool is_dust = stem != variable && stem.ends_with("_dust");
    const std::string name = is_dust ? stem.substr(0, stem.rfind('_')) : variable;
    if (name == "rho") return units.density;
    if (name == "prs") return units.pressure();
    if (name == "vx1" || name == "vx2" || name == "vx3") return units.velocity;
    return name == "Bx1" || name == "Bx2" || name == "Bx3" ? units.magnetic_field() : 1;
  }
};

void write_raw(const Snapshot& snapshot);  ///< dbl and flt
void write_vtk(const Snapshot& snapshot);
void write_hdf5(const Snapshot& snapshot);  ///< with its XDMF description
void write_table(const Snapshot& snapshot);

}  // namespace halfmoon
