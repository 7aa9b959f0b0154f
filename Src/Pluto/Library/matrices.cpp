#include "Pluto/Library/matrices.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "Core/error.hpp"
#include "Pluto/c_interface.hpp"

namespace halfmoon::pluto {
namespace {

/// Gaussian elimination with partial pivoting. Returns the sign of the permutation, or 0.
int factorise(double** a, int n, int* pivots) {
  int sign = 1;
  for (int column = 0; column < n; ++column) {
    int& pivot = pivots[column] = column;
    for (int row = column; row < n; ++row) {
      if (std::abs(a[row][column]) > std::abs(a[pivot][column])) pivot = row;
    }
    if (a[pivot][column] == 0) return 0;
    if (pivot != column) {
      std::swap_ranges(a[column], a[column] + n, a[pivot]);
      sign = -sign;
    }
    for (int row = column + 1; row < n; ++row) {
      a[row][column] /= a[column][column];
      for (int k = column + 1; k < n; ++k) a[row][k] -= a[row][column] * a[column][k];
    }
  }
  return sign;
}

/// With the upper triangle of `a`, whose diagonal is `diagonal(row)`.
template <class Diagonal>
void substitute_back(double** a, int n, double* b, Diagonal diagonal) {
  for (int row = n - 1; row >= 0; --row) {
    for (int k = row + 1; k < n; ++k) b[row] -= a[row][k] * b[k];
    b[row] /= diagonal(row);
  }
}

void substitute(double** a, int n, const int* pivots, double* b) {
  for (int row = 0; row < n; ++row) {
    std::swap(b[row], b[pivots[row]]);
    for (int k = 0; k < row; ++k) b[row] -= a[row][k] * b[k];
  }
  substitute_back(a, n, b, [&](int row) { return a[row][row]; });
}

/// Householder's reflection in the vector that `column` of `a` holds from its diagonal down.
template <class Element>
void reflect(double** a, int n, int column, double half_square, Element element) {
  double overlap = 0;
  for (int row = column; row < n; ++row) overlap += a[row][column] * element(row);
  for (int row = column; row < n; ++row) element(row) -= overlap / half_square * a[row][column];
}

}  // namespace

bool solve_linear(double** a, int n, double* b) {
  std::vector<int> pivots(n);
  if (factorise(a, n, pivots.data()) == 0) return false;
  substitute(a, n, pivots.data(), b);
  return true;
}

void solve_tridiagonal(const double* lower, const double* diagonal, const double* upper,
                       const double* b, double* y, int n) {
  std::vector<double> of_next(n + 1);  // y[i] is what it holds so far, less this times y[i + 1]
  for (int i = 1; i < n; ++i) {
    const double pivot = diagonal[i] - lower[i] * of_next[i - 1];
    of_next[i] = upper[i] / pivot;
    y[i] = (b[i] - lower[i] * y[i - 1]) / pivot;
  }
  for (int i = n - 1; i > 0; --i) y[i] -= of_next[i] * y[i + 1];
}

}  // namespace halfmoon::pluto

namespace pluto = halfmoon::pluto;

/// Unlike the others, this one returns 0 for a failure.
HALFMOON_REPLACEABLE int LUDecompose(double** a, int n, int* index, double* sign) {
  *sign = pluto::factorise(a, n, index);
  return *sign != 0 ? 1 : 0;
}

HALFMOON_REPLACEABLE void LUBackSubst(double** a, int n, int* index, double* b) {
  pluto::substitute(a, n, index, b);
}

HALFMOON_REPLACEABLE void QRDecompose(double** a, int n, double* c, double* d, int* singular) {
  *singular = 0;
  for (int column = 0; column < n; ++column) {
    double length = 0;
    for (int row = column; row < n; ++row) length = std::hypot(length, a[row][column]);
    d[column] = -std::copysign(length, a[column][column]);
    a[column][column] -= d[column];
    c[column] = -d[column] * a[column][column];
    if (length == 0) *singular = 1;
    for (int k = column + 1; k < n && length > 0; ++k)
      pluto::reflect(a, n, column, c[column], [&](int row) -> double& { return a[row][k]; });
  }
}

HALFMOON_REPLACEABLE void QRSolve(double** a, int n, double* c, double* d, double* b) {
  for (int column = 0; column < n; ++column)
    pluto::reflect(a, n, column, c[column], [&](int row) -> double& { return b[row]; });
  pluto::substitute_back(a, n, b, [&](int row) { return d[row]; });
}

HALFMOON_REPLACEABLE void GaussianElimination(double** a, double* x, double* b, int n) {
  std::copy_n(b, n, x);
  if (!pluto::solve_linear(a, n, x))
    throw halfmoon::Error("GaussianElimination(): the matrix is singular");
}

HALFMOON_REPLACEABLE void MatrixInverse(double** a, double** inverse, int n) {
  std::vector<int> pivots(n);
  if (pluto::factorise(a, n, pivots.data()) == 0)
    throw halfmoon::Error("MatrixInverse(): the matrix is singular");
  for (int column = 0; column < n; ++column) {
    std::vector<double> unit(n);
    unit[column] = 1;
    pluto::substitute(a, n, pivots.data(), unit.data());
    for (int row = 0; row < n; ++row) inverse[row][column] = unit[row];
  }
}

HALFMOON_REPLACEABLE void MatrixMultiply(double** a, double** b, double** product, int n) {
  for (int row = 0; row < n; ++row) {
    std::fill_n(product[row], n, 0.0);
    for (int k = 0; k < n; ++k) {
      for (int column = 0; column < n; ++column) product[row][column] += a[row][k] * b[k][column];
    }
  }
}

HALFMOON_REPLACEABLE void TridiagonalSolve(double* lower, double* diagonal, double* upper,
                                           double* b, double* y, int n) {
  pluto::solve_tridiagonal(lower, diagonal, upper, b, y, n);
}
