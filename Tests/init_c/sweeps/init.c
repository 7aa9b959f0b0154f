/* Code that depends on the direction of the sweep, and on the rank. */
#include "pluto.h"

void Init(double *v, double x, double y, double z) { v[RHO] = 1.0; }

void InitDomain(Data *d, Grid *grid) {
  RandomSeed(42, (long)g_inputParam[OFFSET]);
  for (int n = 0; n < 24; n++) printLog("drew %.17g\n", RandomNumber(0.0, 1.0));
  print("cooling stops at %g K, by %g a step\n", g_minCoolingTemp, g_maxCoolingRate);
}

void BodyForceVector(double *v, double *g, double x, double y, double z) {
  g[IDIR] = g[JDIR] = g[KDIR] = 1.0 + g_dir;
}

double BodyForcePotential(double x, double y, double z) { return g_dir == JDIR ? -10.0 * y : 0.0; }

void Visc_nu(double *v, double x, double y, double z, double *nu1, double *nu2) {
  *nu1 = *nu2 = g_dir == IDIR ? 0.01 : 0.0;
}
