/* In the manner of PLUTO 4.0. The test rewrites it in today's, and must get the same bytes. */
#include "pluto.h"

void Init(real *v, real r, real theta, real phi) {
  g_unitLength = 3e10;
  v[DN] = Profile(r);
  EXPAND(v[VX] = 0;, v[VY] = 0;, v[VZ] = g_inputParam[SPIN] * sin(theta) / r;)
  v[BZ] = 0.1 * r * sin(theta) * Profile(r);
}

void BodyForceVector(real *v, real *g, real r, real theta, real phi) {
  g[IDIR] = -0.01 * (*g_i < 0 ? 0 : 1) / (r * r);
  g[JDIR] = g[KDIR] = 0;
}

void SoundSpeed2(real **v, real *cs2, real *h, int beg, int end, int pos, Grid *grid) {
  for (int n = beg; n <= end; n++) cs2[n] = 0.25;
}

void ETA_Func(real *v, real r, real theta, real phi, real *eta) { eta[0] = eta[1] = eta[2] = r; }

void eta_visc_func(real *v, real r, real theta, real phi, real *shear, real *bulk) {
  *shear = 0.01 * v[DN];
  *bulk = 0;
}

void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {
  int i, j, k, n;
  real *r = grid[IDIR].x;
  if (box->vpos != CENTER) return;
  BOX_LOOP(box, k, j, i) {
    VAR_LOOP(n) d->Vc[n][k][j][i] = d->Vc[n][k][j][IBEG];
    d->Vc[DN][k][j][i] = Profile(r[i]) + 0 * box->ib;
  }
}

void ChangeDumpVar() { SetDumpVar("bx1", FLT_OUTPUT, NO); }

real Profile(real r) { return 1 / (r * r); }

void Analysis(const Data *d, Grid *grid) {
  int i, j, k;
  real volume = 0;
  DOM_LOOP(k, j, i) volume += grid[IDIR].dV[i] * grid[JDIR].dV[j];
  print1("fact volume %.15g\n", volume);
  print1("fact area %.15g\n", grid[IDIR].A[IEND] * grid[JDIR].A[JEND]);
  print1("fact cells %d\n", (grid + JDIR)->np_int_glob);
  print1("fact length %g\n", g_unitLength);
}
