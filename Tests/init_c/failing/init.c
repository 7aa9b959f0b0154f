/* Every hook of an init.c. The environment makes one fail, as in Tests/failing_hooks. */
#include "pluto.h"

static void Enter(const char *hook) {
  const char *failing = getenv("FAILING_HOOK");
  if (failing == NULL || strcmp(hook, failing) != 0) return;
  if (g_stepNumber < atoi(getenv("FAILING_STEP"))) return;
  if (prank == atoi(getenv("FAILING_RANK"))) {
    printLog("! %s gave up\n", hook);
    if (getenv("BY_EXIT") != NULL) exit(2);
    QUIT_PLUTO(1);
  }
#ifdef PARALLEL
  double one = 1.0, sum;
  if (getenv("THEN_REDUCES") != NULL) {
    MPI_Allreduce(&one, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    print("the sum is %g\n", sum);
  }
#endif
}

void Init(double *v, double x1, double x2, double x3) {
  Enter("Init");
  g_radC = g_reducedC = 30.0;
  v[RHO] = 1.0;
#if HAVE_ENERGY
  v[PRS] = 1.0;
#endif
#if RADIATION
  v[ENR] = 1.0;
#endif
}

void InitDomain(Data *d, Grid *grid) {
  print1("once for all ranks\n");
  printLog("greetings from rank %d\n", prank);
  Enter("InitDomain");
}

void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {
  Enter(side == 0 ? "InternalBoundary" : "UserDefBoundary");
}

void BodyForceVector(double *v, double *g, double x1, double x2, double x3) {
  Enter("BodyForceVector");
  g[IDIR] = 0.1;
}

double BodyForcePotential(double x1, double x2, double x3) {
  Enter("BodyForcePotential");
  return 0.01 * g_time * x1;
}

void Visc_nu(double *v, double x1, double x2, double x3, double *nu1, double *nu2) {
  Enter("Visc_nu");
  *nu1 = *nu2 = 1e-3;
}

void UserDefOpacities(double *v, double *absorption, double *scattering) {
  Enter("UserDefOpacities");
  *absorption = *scattering = 1.0;
}

void SoundSpeed2(const State *p, int beg, int end, int pos, Grid *grid) { Enter("SoundSpeed2"); }
void RadIrradiationFlux(Data *d, Grid *grid) { Enter("RadIrradiationFlux"); }
void Analysis(const Data *d, Grid *grid) { Enter("Analysis"); }
void ComputeUserVar(const Data *d, Grid *grid) { Enter("ComputeUserVar"); }
void ChangeOutputVar(void) { Enter("ChangeOutputVar"); }
