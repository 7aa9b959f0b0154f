#include "pluto.h"

void TC_kappa(double *v, double x1, double x2, double x3, double *kpar, double *knor, double *phi)
{
  double T = v[PRS]/v[RHO];

  *kpar = g_inputParam[CONDUCTIVITY]*T*T*sqrt(T);
  *knor = 0.01*(*kpar);
  *phi = 0.3;
}
