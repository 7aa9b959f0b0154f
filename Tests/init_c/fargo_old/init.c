/* The flow of ../fargo, written for the FARGO of PLUTO 4.3. It also runs without. */
#include "pluto.h"

void Init(double* v, double R, double phi, double z) {
  double clump = exp(-(R * R + 1.0 + 2.0 * R * cos(phi)) / 0.05);
  v[RHO] = 1.0 + 0.3 * clump;
  v[PRS] = 0.004 * v[RHO];
  v[VX1] = v[VX3] = 0.0;
  v[VX2] = 1.0 / sqrt(R) + 0.01 * clump;
}

void UserDefBoundary(const Data* d, RBox* box, int side, Grid* grid) {
  int i, j, k;
  BOX_LOOP(box, k, j, i) {
    d->Vc[RHO][k][j][i] = 1.0;
    d->Vc[PRS][k][j][i] = 0.004;
    d->Vc[VX1][k][j][i] = d->Vc[VX3][k][j][i] = 0.0;
    d->Vc[VX2][k][j][i] = 1.0 / sqrt(grid->xgc[IDIR][i]);
  }
}

void BodyForceVector(double* v, double* g, double R, double phi, double z) {
  g[IDIR] = -1.0 / (R * R);
  g[JDIR] = g[KDIR] = 0.0;
}

#ifdef FARGO
double FARGO_SetVelocity(double R, double z) { return pow(R, -1.5); }
#endif

void Analysis(const Data* d, Grid* grid) {
  print("fact seen %.17g\n", d->Vc[VX2][0][JBEG][IBEG + 3]);
#ifdef FARGO
  print("fact ring %.17g\n", FARGO_GetVelocity()[0][IBEG + 3]);
#endif
}
