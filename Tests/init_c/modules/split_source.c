#include "pluto.h"

void SplitSource(Data *d, double dt, timeStep *limits, Grid *grid) {
  int i, j, k;
#if COOLING == TABULATED
  CoolingSource(d, dt, limits, grid);
#endif
#if PARABOLIC_FLUX & RK_LEGENDRE
  RKL(d, dt, limits, grid);
#endif
  DOM_LOOP(k, j, i) d->Vc[VX3][k][j][i] *= exp(-dt);
}
