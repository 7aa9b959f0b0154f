/* Isothermal gas on a periodic line, with one effect at a time. */
#include "cases.h"
#include "pluto.h"

static double pull_set_by_analysis = 0.0;

void Init(double *v, double x, double y, double z) {
  const double wave = sin(2.0 * M_PI * x);
  g_isoSoundSpeed = 0.5;
  v[RHO] = IS(LOCAL_SOUND_SPEED) ? 1.0 / (1.0 + 0.5 * wave) : 2.0;
  v[VX2] = IS(SHEAR) ? 0.01 * wave : IS(DRAG);
}

double BodyForcePotential(double x, double y, double z) {
  if (IS(GROWING_PULL)) return -g_time * x;
  if (IS(STAGE_AWARE_PULL)) return -(g_time + (g_intStage == 2 ? g_dt : 0.0)) * x;
  return -pull_set_by_analysis * x;
}

void BodyForceVector(double *v, double *g, double x, double y, double z) {
  g[IDIR] = g[KDIR] = 0.0;
  g[JDIR] = IS(DRAG) ? -3.0 * v[VX2] : 0.0;
}

void Analysis(const Data *d, Grid *grid) {
  if (g_stepNumber != 10) return;
  if (IS(LATE_PULL)) {
    pull_set_by_analysis = 1.0;
    print("pulled from %.17g\n", g_time);
  }
  if (IS(CHANGED_CONSTANT)) g_isoSoundSpeed = 0.6;
  if (IS(QUIT)) {
    print("! the planet has left the grid\n");
    QUIT_PLUTO(3);
  }
}
