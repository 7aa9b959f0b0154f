// Small dense systems, for the functions of pluto.h. Matrices are arrays of rows.
#pragma once

namespace halfmoon::pluto {

/// Solves a x = b in place of b, and leaves a in factors. Returns false if it is singular.
bool solve_linear(double** a, int n, double* b);

/// y has n + 1 values, of which the first and the last are given.
void solve_tridiagonal(const double* lower, const double* diagonal, const double* upper,
                       const double* b, double* y, int n);

}  // namespace halfmoon::pluto
