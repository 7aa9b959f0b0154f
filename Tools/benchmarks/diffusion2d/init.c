/* Smooth vortices in a periodic box, with resistivity and with conduction along the field. */
#include "pluto.h"

void Init(double *v, double x, double y, double z)
{
  double k = 2.0*CONST_PI;

  v[RHO] = 1.0;
  v[PRS] = 1.0 + 0.2*sin(k*x)*sin(k*y);
  v[VX1] = -0.3*sin(k*y);
  v[VX2] = 0.3*sin(k*x);
  v[VX3] = 0.0;
  v[BX1] = 0.5 - 0.3*sin(k*y);
  v[BX2] = 0.3*sin(2.0*k*x);
  v[BX3] = 0.2*cos(k*x);
  v[AX1] = v[AX2] = 0.0;
  v[AX3] = 0.5*y + 0.3*(cos(k*y) + 0.5*cos(2.0*k*x))/k;
}

void InitDomain (Data *d, Grid *grid)
{
}
void Analysis(const Data *d, Grid *grid) {}
void UserDefBoundary(const Data *d, RBox *box, int side, Grid *grid) {}
