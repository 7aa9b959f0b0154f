#include "pluto.h"

double Ambipolar_eta(double *v, double x, double y, double z) { return 0.01 * POW2(v[BX1]); }
