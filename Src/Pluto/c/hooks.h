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
#ifdef HALFMOON_OLD_SOUND_SPEED
void SoundSpeed2(double** v, double* a2, double* h, int beg, int end, int pos, Grid* grid);
#else
void SoundSpeed2(const State* p, int beg, int end, int pos, Grid* grid);
#endif
void UserDefOpacities(double* v, double* absorption, double* scattering);
void RadIrradiationFlux(Data* d, Grid* grid);
void ComputeUserVar(const Data* d, Grid* grid);
void ChangeOutputVar(void);
double FARGO_SetVelocity(double x1, double x2);
void BackgroundField(double x1, double x2, double x3, double* B0);
void Resistive_eta(double* v, double x1, double x2, double x3, double* J, double* eta);
double Ambipolar_eta(double* v, double x1, double x2, double x3); /* Halfmoon's own */
void TC_kappa(double* v, double x1, double x2, double x3, double* kpar, double* knor, double* phi);
void Radiat(double* v, double* rhs);
double MeanMolecularWeight(double* v);

/* Versions of PLUTO differ in the `const` of (Data* d, double dt, timeStep* Dts, Grid* grid). */
void SplitSource();
void CoolingSource();
void PowerLawCooling(); /* takes d->Vc */

#endif
