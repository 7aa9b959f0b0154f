#include "pluto.h"

void ComputeUserVar(const Data *d, Grid *grid) {
  int i, j, k;
  double ***slope = GetUserVar("slope"), ***vx = GetUserVar("vx");
  DOM_LOOP(k, j, i) {
    double v[3] = {d->Vc[VX1][k][j][i], d->Vc[VX2][k][j][i], d->Vc[VX3][k][j][i]};
    VectorCartesianComponents(v, grid->x[IDIR][i], grid->x[JDIR][j], grid->x[KDIR][k]);
    vx[k][j][i] = v[0];
    slope[k][j][i] = d->Vc[PRS][k + 1][j][i] - d->Vc[PRS][k - 1][j][i];
  }
}

void ChangeOutputVar(void) { SetOutputVar("tr1", FLT_OUTPUT, NO); }
