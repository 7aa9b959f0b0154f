#include "cases.h"
#include "pluto.h"

void SoundSpeed2(const State *p, int beg, int end, int pos, Grid *grid) {
  const double *x = pos == FACE_CENTER ? grid->xr[g_dir] : grid->x[g_dir];
  for (int i = beg; i <= end; i++) {
    p->a2[i] = g_isoSoundSpeed * g_isoSoundSpeed;
    if (IS(LOCAL_SOUND_SPEED)) p->a2[i] *= 1.0 + 0.5 * sin(2.0 * M_PI * x[i]);
    if (IS(BAROTROPIC_SOUND_SPEED)) p->a2[i] *= p->v[i][RHO];
  }
}
