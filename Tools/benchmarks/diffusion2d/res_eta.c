#include "pluto.h"

void Resistive_eta(double *v, double x1, double x2, double x3, double *J, double *eta)
{
  eta[IDIR] = eta[JDIR] = eta[KDIR] = g_inputParam[DIFFUSIVITY]/v[RHO];
}
