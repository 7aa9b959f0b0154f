#include "cases.h"
#include "pluto.h"

void Visc_nu(double *v, double x, double y, double z, double *nu1, double *nu2) {
  *nu1 = IS(SHEAR) ? 0.05 * v[RHO] : 0.0;
  *nu2 = 0.0;
}
