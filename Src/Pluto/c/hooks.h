/* The functions that a problem may define. Only Init is required. */
#ifndef HALFMOON_PLUTO_HOOKS_H
#define HALFMOON_PLUTO_HOOKS_H

#include "types.h"

void Init(double* v, double x1, double x2, double x3);
void InitDomain(Data* d, Grid* grid);
void Analysis(const Data* d, Grid* grid);
void UserDefBoundary(const Data* d, RBox* box, int side, Grid* grid);
void BodyForceVector(double* v, double* g, double x1, double x2, double x3);
double BodyForcePotential(double x1, double x2, double x3);
void Visc_nu(double* v, double x1, double x2, double x3, double* nu1, double* nu2);
void SoundSpeed2(const State* p, int beg, int end, int pos, Grid* grid);
void UserDefOpacities(double* v, double* absorption, double* scattering);
void RadIrradiationFlux(Data* d, Grid* grid);
void ComputeUserVar(const Data* d, Grid* grid);
void ChangeOutputVar(void);
double FARGO_SetVelocity(double x1, double x2);

#endif
