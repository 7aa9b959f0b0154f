// The small functions of pluto.h.
#include <cmath>
#include <cstdlib>
#include <new>

#include "Core/error.hpp"
#include "Pluto/session.hpp"

using halfmoon::Geometry;
using halfmoon::Vector;
using halfmoon::pluto::session;

namespace {

/// The axes of the frame that RotateSet defines, in the grid's components.
std::array<Vector, 3> rotated_axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

void turn(double& a, double& b, double angle) {
  const double turned = a * std::cos(angle) - b * std::sin(angle);
  b = a * std::sin(angle) + b * std::cos(angle);
  a = turned;
}

}  // namespace

double GetTemperature(double rho, double prs) { return g_idealGasConst * prs / rho; }

double Blackbody(double temperature) {
  return g_radiationConst * (temperature * temperature) * (temperature * temperature);
}

double BesselJ0(double x) { return j0(x); }
double BesselJ1(double x) { return j1(x); }

/// Grids that show a meridional plane keep it as their x-y plane, as the VTK files do.
void VectorCartesianComponents(double* v, double /*x1*/, double x2, double x3) {
  const Geometry geometry = session.config->grid.geometry;
  if (geometry == Geometry::polar) turn(v[0], v[1], x2);
  if (geometry != Geometry::spherical) return;
  const double outwards = v[0] * std::sin(x2) + v[1] * std::cos(x2);
  const double upwards = v[0] * std::cos(x2) - v[1] * std::sin(x2);
  v[0] = outwards;
  v[1] = upwards;
  if (session.config->dimensions < 3) return;
  std::swap(v[1], v[2]);
  turn(v[0], v[1], x3);
}

/// The frame in which a planar flow repeats after the given shifts in cells (Mignone, Tzeferacos &
/// Bodo 2010): its first axis is along (1, tan α, tan β), and its second lies in the x-y plane.
void RotateSet(int jshift_x, int jshift_y, int kshift_x, int kshift_z) {
  const halfmoon::Mesh& mesh = session.grid->mesh();
  const auto slope = [&](int axis, int along_x, int across) {
    if (!mesh.active(axis)) return 0.0;
    if (across == 0) throw halfmoon::Error("RotateSet(): a shift along y or z must not be 0");
    return -along_x * mesh.axis(0).width[0] / (across * mesh.axis(axis).width[0]);
  };
  const double alpha = std::atan(slope(1, jshift_x, jshift_y));
  const double gamma = std::atan(std::cos(alpha) * slope(2, kshift_x, kshift_z));
  rotated_axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (Vector& axis : rotated_axes) {
    turn(axis[0], axis[2], gamma);
    turn(axis[0], axis[1], alpha);
  }
}

/// A positive `sense` goes from the grid's components to the frame's, a negative one back.
void RotateVector(double* v, int sense) {
  Vector result{};
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < 3; ++b)
      result[a] += (sense > 0 ? rotated_axes[a][b] : rotated_axes[b][a]) * v[b];
  }
  std::ranges::copy(result, v);
}

/// One block: the tables of pointers, outermost first, and then the elements.
void* halfmoon_array(std::size_t element, int rank, const long* extents) {
  std::size_t count = 1;
  std::size_t pointers = 0;
  for (int level = 0; level < rank; ++level) {
    if (extents[level] < 0) throw halfmoon::Error("an ARRAY_nD is given a negative size");
    count *= extents[level];
    if (level + 1 < rank) pointers += count;
  }
  pointers += pointers % 2;  // so that the elements are aligned as malloc's are
  void* block = std::calloc(pointers * sizeof(void*) + count * element + 1, 1);
  if (block == nullptr) throw std::bad_alloc();

  auto* table = static_cast<void**>(block);
  char* elements = reinterpret_cast<char*>(table + pointers);
  std::size_t entries = 1;
  for (int level = 0; level + 1 < rank; ++level) {
    entries *= extents[level];
    for (std::size_t n = 0; n < entries; ++n) {
      const std::size_t first = n * extents[level + 1];
      table[n] = level + 2 < rank ? static_cast<void*>(table + entries + first)
                                  : elements + first * element;
    }
    table += entries;
  }
  return block;
}

void FreeArray1D(void* array) { std::free(array); }
void FreeArray2D(void* array) { std::free(array); }
void FreeArray3D(void* array) { std::free(array); }
void FreeArray4D(void* array) { std::free(array); }

/// `bounds` has the first and the last index along k, j and i.
void* halfmoon_array_box(std::size_t element, const long* bounds) {
  const std::array extents{bounds[1] - bounds[0] + 1, bounds[3] - bounds[2] + 1,
                           bounds[5] - bounds[4] + 1};
  auto*** planes = static_cast<char***>(halfmoon_array(element, 3, extents.data()));
  for (long k = 0; k < extents[0]; ++k) {
    for (long j = 0; j < extents[1]; ++j) planes[k][j] -= bounds[4] * static_cast<long>(element);
    planes[k] -= bounds[2];
  }
  return planes - bounds[0];
}
