/* A blast in the field B = (0.5 + y, 0.3 + x), which InitDomain sets, with zero-gradient sides. */
#include "pluto.h"

void Init(double *v, double x, double y, double z) {
  v[RHO] = 1.0;
  v[PRS] = 1.0 + 4.0 * exp(-20.0 * (pow(x - 0.3, 2) + pow(y - 0.4, 2)));
#ifdef GLM_MHD
  v[PSI_GLM] = 0.0;
#endif
}

void InitDomain(Data *d, Grid *grid) {
#ifdef STAGGERED_MHD
  for (int j = -1; j < NX2_TOT; j++) {
    for (int i = -1; i < NX1_TOT; i++) {
      const double x = grid->xr[IDIR][i], y = grid->xr[JDIR][j];
      d->Ax3[0][j][i] = 0.5 * y - 0.3 * x + (y * y - x * x) / 2;
    }
  }
#else
  int i, j, k;
  TOT_LOOP(k, j, i) {
    d->Vc[BX1][k][j][i] = 0.5 + grid->x[JDIR][j];
    d->Vc[BX2][k][j][i] = 0.3 + grid->x[IDIR][i] + g_inputParam[DIVERGENCE] * grid->x[JDIR][j];
  }
#endif
}

void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {
  int i, j, k, n;
  const int along_x = side == X1_BEG || side == X1_END;
  BOX_LOOP(box, k, j, i) {
    const int from_i = along_x ? (side == X1_BEG ? IBEG : IEND) : i;
    const int from_j = along_x ? j : (side == X2_BEG ? JBEG : JEND);
    if (box->vpos == CENTER) NVAR_LOOP(n) d->Vc[n][k][j][i] = d->Vc[n][k][from_j][from_i];
    if (box->vpos == X1FACE) d->Vs[BX1s][k][j][i] = d->Vs[BX1s][k][from_j][from_i];
    if (box->vpos == X2FACE) d->Vs[BX2s][k][j][i] = d->Vs[BX2s][k][from_j][from_i];
  }
}
