#include "pluto.h"

#if IRRADIATION
void RadIrradiationFlux(Data *d, Grid *grid) {
  int i, j, k;
  DOM_LOOP(k, j, i) {
    d->Uc[k][j][i][FIR] = d->Vc[FIR][k][j][i] = -(1.0 + 20.0 * g_time) * grid->x[IDIR][i];
  }
}
#endif
