/* Prints what the helpers of pluto.h give, for the test to compare with SciPy. */
#include "pluto.h"

static void Fact(const char *name, const double *values, int count) {
  print("fact %s", name);
  for (int n = 0; n < count; n++) print(" %.15g", values[n]);
  print("\n");
}
#define FACT(name, ...) \
  Fact(name, (double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

static double Gap(double x, void *scale) { return cos(x) - *(double *)scale * x; }
static double Product(double x, double y) { return x * x * y * y * y; }
static void Swing(double x, double *y, double *slope) {
  slope[0] = y[1];
  slope[1] = -y[0];
}
static void Circle(int n, double *x, double *f) {
  f[0] = x[0] * x[0] + x[1] * x[1] - 25;
  f[1] = x[1] - x[0] - 1;
}

static double **Matrix(void) {
  static const double values[3][3] = {{0, 2, 1}, {3, 1, -1}, {1, 4, 5}};
  double **a = ARRAY_2D(3, 3, double);
  for (int n = 0; n < 9; n++) a[n / 3][n % 3] = values[n / 3][n % 3];
  return a;
}

static void Roots(void) {
  double scale = 1, x[4];
  int failed;
  failed = Brent(Gap, &scale, 0, 2, -1, 1e-13, x) + Ridder(Gap, &scale, 0, 2, 1e-13, -1, x + 1);
  FACT("brackets", failed, x[0], x[1], Brent(Gap, &scale, 1, 2, -1, 1e-13, x + 2) != 0);
  x[0] = 2, x[1] = 5;
  Broyden(x, 2, &failed, Circle);
  FACT("system", x[0], x[1]);
  failed = QuadraticSolve(2, -2, -12, x);
  FACT("quadratic", failed, x[0], x[1]);
  failed = CubicSolve(-2, -5, 6, x);
  FACT("cubic", failed, x[0], x[1], x[2]);
  failed = QuarticSolve(-1, -7, 1, 6, x);
  FACT("quartic", failed, x[0], x[1], x[2], x[3]);
}

static void Integrals(void) {
  double scale = 1, y[2] = {0, 1}, z[2] = {0, 1}, nodes[8], weights[8];
  ODE_Solve(y, 2, 0, 2, 1e-2, Swing, ODE_RK4);
  ODE_Solve(z, 2, 0, 2, 1e-2, Swing, ODE_CK45);
  FACT("ode", y[0], z[0]);
  FACT("quadrature", GaussQuadrature(Gap, &scale, 0, 2, 4, 5),
       GaussQuadrature2D(Product, 0, 1, 0, 2, 3));
  GaussianWeights(nodes, weights, 3);
  FACT("gauss", nodes[0], nodes[1], nodes[2], weights[0], weights[1], weights[2]);
  FACT("bessel", BesselI0(1.5), BesselI1(-1.5), BesselK0(1.5), BesselK1(1.5), BesselKn(3, 1.5));
}

static void Matrices(void) {
  double **a = Matrix(), **inverse = Matrix(), **product = Matrix(), sign, x[3], c[3], d[3];
  double b[3][3] = {{7, 2, 24}, {7, 2, 24}, {7, 2, 24}};
  int index[3], singular;
  FACT("lu_status", LUDecompose(a, 3, index, &sign));
  LUBackSubst(a, 3, index, b[0]);
  FACT("lu", b[0][0], b[0][1], b[0][2], sign * a[0][0] * a[1][1] * a[2][2]);
  QRDecompose(a = Matrix(), 3, c, d, &singular);
  QRSolve(a, 3, c, d, b[1]);
  FACT("qr", b[1][0], b[1][1], b[1][2], singular);
  GaussianElimination(Matrix(), x, b[2], 3);
  Fact("elimination", x, 3);
  MatrixInverse(Matrix(), inverse, 3);
  MatrixMultiply(inverse, Matrix(), product, 3);
  Fact("identity", product[0], 9);
  double one[5] = {1, 1, 1, 1, 1}, middle[5] = {-2, -2, -2, -2, -2}, side[5] = {2, 2, 2, 2, 2};
  double y[5] = {1, 0, 0, 0, 25};
  TridiagonalSolve(one, middle, (double[]){1, 1, 1, 1, 1}, side, y, 4);
  Fact("tridiagonal", y, 5);
}

static void Lookups(void) {
  double x[4] = {0, 1, 3, 4}, f[4] = {0, 1, 27, 64}, slopes[4] = {0, 3, 27, 48};
  double a[4], b[4], c[4], d[4], value, place, list[3] = {3, 1, 2};
  SplineCoeffs(x, f, 0, 48, 4, a, b, c, d);
  FACT("spline", a[1], b[1], c[1], d[1]);
  MonotoneSplineCoeffs(x, f, slopes, 4, a, b, c, d);
  FACT("monotone", a[1], b[1], c[1], d[1]);
  SortArray(list, 3);
  FACT("lists", list[0], list[2], Median(5, 1, 3), LocateIndex(x, 0, 3, 3.5));
  Table2D table;
  InitializeTable2D(&table, 1, 100, 21, 1, 10, 11);
  for (int n = 0; n < 21 * 11; n++) table.f[n / 21][n % 21] = table.x[n % 21] * table.y[n / 21];
  FinalizeTable2D(&table);
  int failed = Table2DInterpolate(&table, 7, 3, &value);
  failed += InverseLookupTable2D(&table, 3, 21, &place);
  FACT("table", failed, value, place);
}

void Init(double *v, double r, double phi, double z) {
  v[RHO] = r * r;
  v[VX1] = 2;
  v[VX2] = v[VX3] = 0;
  v[PRS] = 1 + phi;
}

void InitDomain (Data *d, Grid *grid)
{
}

void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {}

void Analysis(const Data *d, Grid *grid) {
  const int i = IBEG + 1, j = JBEG + 1;
  double v[NVAR], u[NVAR];
  int n;
  if (g_stepNumber > 0) return;
  Roots();
  Integrals();
  Matrices();
  Lookups();
  Boundary(d, 0, grid);
  FACT("ghost", d->Vc[VX1][0][j][IBEG - 1]);
  FACT("differences", FDIFF_X2(d->Vc[PRS], 0, j, i), CDIFF_X2(d->Vc[PRS], 0, j, i),
       AVERAGE_Y(d->Vc[PRS], 0, j, i), FDIFF_X3(d->Vc[PRS], 0, j, i));
  FACT("lengths", Length_1(i, j, 0, grid), Length_2(i, j, 0, grid), grid->dl_min[IDIR]);
  FACT("limiters", MINMOD_LIMITER(1., 4.), VANLEER_LIMITER(1., 4.), MC_LIMITER(1., 4.));
  NVAR_LOOP(n) v[n] = 2;
  PrimToConsLoc(v, u);
  FACT("conserved", u[MX1], u[ENG]);
  ParamFileRead("pluto.ini");
  FACT("parameter", atof(ParamFileGet("NOTE", 1)), ParamExist("NONE"), GetNghost());
}
