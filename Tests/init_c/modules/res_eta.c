#include "pluto.h"

/* Along z it goes with the square of the current, which has the amplitude 2π/10⁴ there. */
void Resistive_eta(double *v, double x, double y, double z, double *J, double *eta) {
  eta[IDIR] = 0;
  eta[JDIR] = 0.02;
  eta[KDIR] = 1e-4 * POW2(J[KDIR] / (2e-4 * CONST_PI));
}
