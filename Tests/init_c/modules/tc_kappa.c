#include "pluto.h"

void TC_kappa(double *v, double x, double y, double z, double *along, double *across, double *phi) {
  *along = 0.02 * v[BX1] * v[RHO] / (g_gamma - 1);
  *across = 0;
  *phi = 1e20;
}
