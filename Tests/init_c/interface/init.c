/* Reports what it sees of the interface, as lines "fact NAME VALUE" in the log. */
#include "pluto.h"

double ReadPressure(void);

static void Report(const char *name, double value) { print("fact %s %.17g\n", name, value); }

static void ReportSum(const char *name, double value) {
#ifdef PARALLEL
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
#endif
  Report(name, value);
}

void Init(double *v, double r, double theta, double phi) {
  g_gamma = 1.4;
  v[RHO] = r;
  v[PRS] = 1.0;
  v[iVPHI] = 0.5;
  v[TRC] = theta;
  v[AX3] = 1.0;
}

void InitDomain(Data *d, Grid *grid) {
  int i, j, k;
  const double pressure = ReadPressure();
  TOT_LOOP(k, j, i) d->Vc[PRS][k][j][i] = pressure * sin(grid->x[KDIR][k]) + 1.0;
#ifdef DENSITY_FILE
  const int id = InputDataOpen(DENSITY_FILE, "grid0.out", "big", 7, CENTER);
  TOT_LOOP(k, j, i) {
    d->Vc[RHO][k][j][i] =
        InputDataInterpolate(id, grid->x[IDIR][i], grid->x[JDIR][j], grid->x[KDIR][k]);
  }
  InputDataClose(id);
#endif
}

/* Continues the profile outwards from the cell before, which only works in the right order. */
void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {
  int i, j, k, n;
  if (side != X1_BEG) return;
  BOX_LOOP(box, k, j, i) {
    NVAR_LOOP(n) d->Vc[n][k][j][i] = d->Vc[n][k][j][i + 1];
    d->Vc[RHO][k][j][i] *= 0.5;
  }
}

static void ReportHelpers(void) {
  int i, j, k;
  double ***table = ARRAY_3D(2, 3, 4, double);
  for (k = 0; k < 2; k++)
    for (j = 0; j < 3; j++)
      for (i = 0; i < 4; i++) table[k][j][i] = 100 * k + 10 * j + i;
  Report("contiguous", table[0][0][23] + table[1][0][2]);
  FreeArray3D((void *)table);

  double uniform = 0, squares = 0;
  for (i = 0; i < 10000; i++) {
    uniform += RandomNumber(1.0, 3.0) / 10000;
    squares += pow(GaussianRandomNumber(1.0, 2.0) - 1.0, 2) / 10000;
  }
  Report("uniform_mean", uniform);
  Report("gaussian_variance", squares);
  Report("bessel", BesselJ0(2.404825557695773));
}

void Analysis(const Data *d, Grid *grid) {
  int i, j, k;
  if (g_stepNumber > 0) {
    Report("last_time", g_time);
    return;
  }
  double volume = 0, energy = 0, inner_area = 0, cone_area = 0;
  DOM_LOOP(k, j, i) {
    volume += grid->dV[k][j][i];
    energy += grid->dV[k][j][i] * d->Uc[k][j][i][ENG];
    if (i == IBEG && grid->lbound[IDIR] == USERDEF) inner_area += grid->A[IDIR][k][j][i - 1];
    if (j == JEND && grid->rbound[JDIR] == USERDEF) cone_area += grid->A[JDIR][k][j][i];
  }
  ReportSum("volume", volume);
  ReportSum("energy", energy);
  ReportSum("inner_area", inner_area);
  ReportSum("cone_area", cone_area);
  ReportSum("cells", D_EXPAND(NX1, *NX2, *NX3));
  Report("first", g_inputParam[FIRST]);
  Report("unit_velocity", UNIT_VELOCITY);
  Report("outer_radius", g_domEnd[IDIR]);
  Report("last_edge", grid->xr_glob[IDIR][grid->gend[IDIR]]);
  Report("ghost_ratio", d->Vc[RHO][KBEG][JBEG][0] / d->Vc[RHO][KBEG][JBEG][IBEG]);
  ReportHelpers();
}
