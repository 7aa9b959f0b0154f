/* Gas that is too heavy to move, with small waves along x in a field along x. Or a magnet. */
#include "pluto.h"

void Init(double *v, double x, double y, double z) {
  const double wave = 1e-4 * cos(2 * CONST_PI * x);
  g_minCoolingTemp = 0;
  v[RHO] = 1e12;
  v[VX3] = g_inputParam[DRAG];
  v[PRS] = 1 + g_inputParam[HEAT_WAVE] * wave;
  v[BX1] = BACKGROUND_FIELD == YES || g_inputParam[MAGNET] != 0 ? 0 : 2;
  v[BX2] = v[BX3] = g_inputParam[FIELD_WAVE] * wave;
  if (g_inputParam[MAGNET] == 0) return;
  /* A line dipole, cut off at the magnet's surface. */
  const double dx = x - 0.5, dy = y - 0.5, square = dx * dx + dy * dy;
  v[RHO] = 1;
  v[BX1] = square < 0.01 ? 0 : 0.02 * dx * dy / (square * square);
  v[BX2] = square < 0.01 ? 0 : 0.01 * (dy * dy - dx * dx) / (square * square);
}

void BackgroundField(double x, double y, double z, double *B0) {
  B0[0] = 2;
  B0[1] = B0[2] = 0;
}

void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {
  int i, j, k;
  DOM_LOOP(k, j, i) {
    if (POW2(grid->x[IDIR][i] - 0.5) + POW2(grid->x[JDIR][j] - 0.5) >= 0.01) continue;
    d->Vc[BX1][k][j][i] = 0;
    d->Vc[BX2][k][j][i] = 1 + g_time;
    d->flag[k][j][i] |= FLAG_INTERNAL_BOUNDARY;
  }
}
