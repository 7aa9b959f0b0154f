/* Gray M1 radiation in a box of gas. SIDES and INSIDE choose what UserDefBoundary does. */
#include "pluto.h"

enum { COPY, MIRROR, INITIAL, UNTOUCHED, NEGATIVE };
enum { NOTHING, LAMP, DOUBLE_ONCE, COPY_COLUMN };

void Init(double *v, double x, double y, double z) {
  g_radiationConst = 1e-12;
  g_idealGasConst = 1e3;
  g_radC = 200.0;
  g_reducedC = 20.0;
  g_absorptionCoeff = g_inputParam[KAPPA];

  v[RHO] = 1.0 + 0.2 * x;
  v[PRS] = 1.0 + 0.5 * x * y;
  v[ENR] = Blackbody(700.0 + 900.0 * exp(-10.0 * (pow(x - 0.3, 2) + pow(y - 0.6, 2))));
  v[FR1] = 0.3 * v[ENR];
  v[FR2] = -0.4 * x * v[ENR];
}

static void SetInside(const Data *d, Grid *grid) {
  static int doubled = 0;
  int i, j, k, n;
  const int choice = (int)g_inputParam[INSIDE];
  DOM_LOOP(k, j, i) {
    if (choice == LAMP && grid->x[IDIR][i] < 0.25) d->Vc[ENR][k][j][i] = 50.0;
    if (choice == COPY_COLUMN && i == IEND) NRAD_LOOP(n) d->Vc[n][k][j][i] = d->Vc[n][k][j][i - 1];
    if (choice == DOUBLE_ONCE && !doubled && g_time > 0.02) d->Vc[RHO][k][j][i] *= 2.0;
  }
  doubled = g_time > 0.02;
}

void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {
  int i, j, k, n;
  const int choice = (int)g_inputParam[SIDES];
  if (side == 0) SetInside(d, grid);
  if (side == 0 || choice == UNTOUCHED) return;

  const int along_x = side == X1_BEG || side == X1_END;
  BOX_LOOP(box, k, j, i) {
    int from_i = along_x ? (side == X1_BEG ? IBEG : IEND) : i;
    int from_j = along_x ? j : (side == X2_BEG ? JBEG : JEND);
    if (choice == MIRROR && along_x) from_i = 2 * from_i - i + (side == X1_BEG ? -1 : 1);
    if (choice == MIRROR && !along_x) from_j = 2 * from_j - j + (side == X2_BEG ? -1 : 1);
    double v[256] = {0};
    NVAR_LOOP(n) v[n] = d->Vc[n][k][from_j][from_i];

    if (choice == MIRROR) {
      v[along_x ? VX1 : VX2] *= -1.0;
      v[along_x ? FR1 : FR2] *= -1.0;
    } else if (choice == INITIAL) {
      NVAR_LOOP(n) v[n] = 0.0;
      Init(v, grid->xgc[IDIR][i], grid->xgc[JDIR][j], 0.0);
    } else if (choice == NEGATIVE && g_time > 0.01) {
      v[ENR] = -1.0;
    }
    NVAR_LOOP(n) d->Vc[n][k][j][i] = v[n];
  }
}

#if RADIATION_VAR_OPACITIES
void UserDefOpacities(double *v, double *absorption, double *scattering) {
  const int plausible = fabs(GetTemperature(v[RHO], v[PRS]) - 1200.0) < 800.0;
  *absorption = plausible ? 3.0 * g_inputParam[KAPPA] : 0.0;
  *scattering = 0.0;
}
#endif
