/* A clump in a Keplerian disk, written for the FARGO of PLUTO 4.4. It reports what it sees. */
#include "pluto.h"

static double fastest_in_force = 0.0;

void Init(double* v, double R, double phi, double z) {
  double clump = exp(-(R * R + 1.0 + 2.0 * R * cos(phi)) / 0.05);
  v[RHO] = 1.0 + 0.3 * clump;
  v[PRS] = 0.004 * v[RHO];
  v[VX1] = v[VX3] = 0.0;
  v[VX2] = 0.01 * clump;
  v[FARGO_W] = 1.0 / sqrt(R);
}

void UserDefBoundary(const Data* d, RBox* box, int side, Grid* grid) {
  int i, j, k;
  BOX_LOOP(box, k, j, i) {
    d->Vc[RHO][k][j][i] = 1.0;
    d->Vc[PRS][k][j][i] = 0.004;
    d->Vc[VX1][k][j][i] = d->Vc[VX2][k][j][i] = d->Vc[VX3][k][j][i] = 0.0;
  }
}

void BodyForceVector(double* v, double* g, double R, double phi, double z) {
  fastest_in_force = MAX(fastest_in_force, fabs(v[VX2]));
  g[IDIR] = -1.0 / (R * R);
  g[JDIR] = g[KDIR] = 0.0;
}

void Analysis(const Data* d, Grid* grid) {
  static double*** total;
  double** w = FARGO_Velocity();
  int i = IBEG + 3;
  if (total == NULL) total = ARRAY_3D(NX3_TOT, NX2_TOT, NX1_TOT, double);
  FARGO_ComputeTotalVelocity(d, total, grid);
  print("fact force %.17g\n", fastest_in_force);
  print("fact seen %.17g\n", d->Vc[VX2][0][JBEG][i]);
  print("fact total %.17g\n", total[0][JBEG][i]);
  print("fact ring %.17g\n", FARGO_VELOCITY3D(w, i, JBEG, 0));
  print("fact cells %d\n", (int)NS);
}
