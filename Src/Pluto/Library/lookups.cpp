// The functions of pluto.h for lists, special functions and interpolation.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

#include "Core/error.hpp"
#include "Pluto/Library/matrices.hpp"
#include "Pluto/c_interface.hpp"

namespace {

/// The lower index of the interval that holds `value`, in a list that rises or falls; or -1.
int interval_of(const double* x, int first, int last, double value) {
  const double sign = x[first] <= x[last] ? 1 : -1;
  if (!(sign * value >= sign * x[first] && sign * value <= sign * x[last])) return -1;
  const auto is_before = [&](double node) { return sign * node <= sign * value; };
  return static_cast<int>(std::partition_point(x + first + 1, x + last, is_before) - x) - 1;
}

/// Hermite's cubic for each interval, with the slopes that `adjust(rise, first, last)` leaves.
template <class Adjust>
void write_cubics(const double* x, const double* f, const double* slopes, int n,
                  const std::array<double*, 4>& coefficients, Adjust adjust) {
  for (int i = 0; i + 1 < n; ++i) {
    const double rise = f[i + 1] - f[i];
    double first = slopes[i] * (x[i + 1] - x[i]);
    double last = slopes[i + 1] * (x[i + 1] - x[i]);
    adjust(rise, first, last);
    coefficients[0][i] = first + last - 2 * rise;
    coefficients[1][i] = 3 * rise - 2 * first - last;
    coefficients[2][i] = first;
    coefficients[3][i] = f[i];
  }
}

double* log_spaced(double first, double last, long count) {
  auto* nodes = static_cast<double*>(halfmoon_array(sizeof(double), 1, &count));
  for (long n = 0; n < count; ++n)
    nodes[n] =
        first * std::pow(last / first, static_cast<double>(n) / static_cast<double>(count - 1));
  nodes[count - 1] = last;
  return nodes;
}

double share_of(const double* nodes, int below, double value) {
  return (value - nodes[below]) / (nodes[below + 1] - nodes[below]);
}

}  // namespace

HALFMOON_REPLACEABLE double Median(double a, double b, double c) {
  return std::clamp(a, std::min(b, c), std::max(b, c));
}
HALFMOON_REPLACEABLE void SortArray(double* x, int n) { std::sort(x, x + n); }
HALFMOON_REPLACEABLE void QuickSort(int* x, int first, int last) {
  std::sort(x + first, x + last + 1);
}
HALFMOON_REPLACEABLE int LocateIndex(double* x, int beg, int end, double value) {
  return interval_of(x, beg, end, value);
}

HALFMOON_REPLACEABLE int StringArrayIndex(char** list, int n, const char* text) {
  char** found =
      std::find_if(list, list + n, [&](const char* one) { return std::strcmp(one, text) == 0; });
  return found == list + n ? -1 : static_cast<int>(found - list);
}

HALFMOON_REPLACEABLE double BesselI0(double x) { return std::cyl_bessel_i(0.0, std::abs(x)); }
HALFMOON_REPLACEABLE double BesselI1(double x) {
  return std::copysign(std::cyl_bessel_i(1.0, std::abs(x)), x);
}
HALFMOON_REPLACEABLE double BesselK0(double x) { return std::cyl_bessel_k(0.0, x); }
HALFMOON_REPLACEABLE double BesselK1(double x) { return std::cyl_bessel_k(1.0, x); }
HALFMOON_REPLACEABLE double BesselKn(int n, double x) { return std::cyl_bessel_k(n, x); }

/// Its slopes are those that make the curvature continuous.
HALFMOON_REPLACEABLE void SplineCoeffs(double* x, double* f, double first_slope, double last_slope,
                                       int n, double* a, double* b, double* c, double* d) {
  std::vector<double> lower(n);
  std::vector<double> diagonal(n);
  std::vector<double> upper(n);
  std::vector<double> rises(n);
  for (int i = 1; i + 1 < n; ++i) {
    lower[i] = 1 / (x[i] - x[i - 1]);
    upper[i] = 1 / (x[i + 1] - x[i]);
    diagonal[i] = 2 * (lower[i] + upper[i]);
    rises[i] =
        3 * ((f[i] - f[i - 1]) * lower[i] * lower[i] + (f[i + 1] - f[i]) * upper[i] * upper[i]);
  }
  std::vector<double> slopes(n, first_slope);
  slopes.back() = last_slope;
  halfmoon::pluto::solve_tridiagonal(lower.data(), diagonal.data(), upper.data(), rises.data(),
                                     slopes.data(), n - 1);
  write_cubics(x, f, slopes.data(), n, {a, b, c, d}, [](double, double&, double&) {});
}

/// Slopes up to three times the mean one keep a cubic monotonic (Fritsch & Carlson 1980).
HALFMOON_REPLACEABLE void MonotoneSplineCoeffs(double* x, double* f, double* slopes, int n,
                                               double* a, double* b, double* c, double* d) {
  write_cubics(x, f, slopes, n, {a, b, c, d}, [](double rise, double& first, double& last) {
    for (double* slope : {&first, &last})
      *slope = std::clamp(*slope, std::min(0.0, 3 * rise), std::max(0.0, 3 * rise));
  });
}

HALFMOON_REPLACEABLE void InitializeTable2D(Table2D* table, double x0, double x1, int nx, double y0,
                                            double y1, int ny) {
  if (!(x0 > 0 && x1 > x0 && y0 > 0 && y1 > y0 && nx > 1 && ny > 1))
    throw halfmoon::Error(
        "InitializeTable2D() needs two positive, rising ranges of two points or more");
  const std::array<long, 2> extents{ny, nx};
  *table = {nx, ny, log_spaced(x0, x1, nx), log_spaced(y0, y1, ny),
            static_cast<double**>(halfmoon_array(sizeof(double), 2, extents.data()))};
}

/// The lookups need nothing but the values.
HALFMOON_REPLACEABLE void FinalizeTable2D(Table2D* /*table*/) {}

HALFMOON_REPLACEABLE int Table2DInterpolate(Table2D* table, double x, double y, double* f) {
  const int i = interval_of(table->x, 0, table->nx - 1, x);
  const int j = interval_of(table->y, 0, table->ny - 1, y);
  if (i < 0 || j < 0) return 1;
  const auto in_row = [&](const double* row) {
    return std::lerp(row[i], row[i + 1], share_of(table->x, i, x));
  };
  *f = std::lerp(in_row(table->f[j]), in_row(table->f[j + 1]), share_of(table->y, j, y));
  return 0;
}

HALFMOON_REPLACEABLE int InverseLookupTable2D(Table2D* table, double y, double f, double* x) {
  const int j = interval_of(table->y, 0, table->ny - 1, y);
  if (j < 0) return 1;
  std::vector<double> row(table->nx);
  for (int i = 0; i < table->nx; ++i)
    row[i] = std::lerp(table->f[j][i], table->f[j + 1][i], share_of(table->y, j, y));
  const int i = interval_of(row.data(), 0, table->nx - 1, f);
  if (i < 0) return 1;
  *x = std::lerp(table->x[i], table->x[i + 1], share_of(row.data(), i, f));
  return 0;
}
