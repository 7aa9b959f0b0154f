#include "pluto.h"

extern double gCooling_x1, gCooling_x2, gCooling_x3;

void Radiat(double *v, double *rhs) { rhs[RHOE] = -gCooling_x1 * v[RHOE] * v[RHOE]; }
