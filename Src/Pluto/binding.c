/* Compiled with each problem: tells the adapter what only the C compiler knows. */
#include "c/user_code.h"

extern const char* const halfmoon_problem_folder;

/* What stands in for the hooks that a problem leaves out. */
#include "c/hooks.h"
#define DEFAULT_HOOK __attribute__((weak))
DEFAULT_HOOK void InitDomain(Data* d, Grid* grid) {}
DEFAULT_HOOK void Analysis(const Data* d, Grid* grid) {}
DEFAULT_HOOK void ChangeOutputVar(void) {}
DEFAULT_HOOK void RadIrradiationFlux(Data* d, Grid* grid) {}
DEFAULT_HOOK void Visc_nu(double* v, double x1, double x2, double x3, double* nu1, double* nu2) {}
DEFAULT_HOOK void ComputeUserVar(const Data* d, Grid* grid) {}
DEFAULT_HOOK void UserDefBoundary(const Data* d, RBox* box, int side, Grid* grid) {
  halfmoon_missing_hook("UserDefBoundary", side == 0 ? "INTERNAL_BOUNDARY" : "a userdef boundary");
}
DEFAULT_HOOK void BodyForceVector(double* v, double* g, double x1, double x2, double x3) {
  halfmoon_missing_hook("BodyForceVector", "BODY_FORCE VECTOR");
}
DEFAULT_HOOK double BodyForcePotential(double x1, double x2, double x3) {
  halfmoon_missing_hook("BodyForcePotential", "BODY_FORCE POTENTIAL");
}
DEFAULT_HOOK void UserDefOpacities(double* v, double* absorption, double* scattering) {
  halfmoon_missing_hook("UserDefOpacities", "RADIATION_VAR_OPACITIES");
}

DEFAULT_HOOK double FARGO_SetVelocity(double x1, double x2) {
  halfmoon_missing_hook("FARGO_SetVelocity", "FARGO_AVERAGE_VELOCITY NO");
}

DEFAULT_HOOK void BackgroundField(double x1, double x2, double x3, double* B0) {
  halfmoon_missing_hook("BackgroundField", "BACKGROUND_FIELD");
}
DEFAULT_HOOK double Ambipolar_eta(double* v, double x1, double x2, double x3) {
  halfmoon_missing_hook("Ambipolar_eta", "AMBIPOLAR_DIFFUSION");
}
DEFAULT_HOOK void Radiat(double* v, double* rhs) {
  halfmoon_missing_hook("Radiat", "COOLING TABULATED");
}

/* PLUTO 4.0's form, which has no current. */
DEFAULT_HOOK void ETA_Func(double* v, double x1, double x2, double x3, double* eta) {
  eta[0] = eta[1] = eta[2] = 1;
}
DEFAULT_HOOK void Resistive_eta(double* v, double x1, double x2, double x3, double* J, double* eta) {
  ETA_Func(v, x1, x2, x3, eta);
}

#ifdef HALFMOON_OLD_SOUND_SPEED
static void halfmoon_sound_speed2(const State* p, int beg, int end, int pos, Grid* grid) {
  double enthalpy[3];
  SoundSpeed2(p->v, p->a2, enthalpy + 1 - beg, beg, end, pos, grid);
}
#else
DEFAULT_HOOK void SoundSpeed2(const State* p, int beg, int end, int pos, Grid* grid) {}
#define halfmoon_sound_speed2 SoundSpeed2
#endif

#include "c/library.h"
DEFAULT_HOOK void CoolingSource(Data* d, double dt, HalfmoonTimeStep* limits, Grid* grid) {
  halfmoon_cool(dt, limits);
}
DEFAULT_HOOK void PowerLawCooling(Data_Arr Vc, double dt, HalfmoonTimeStep* limits, Grid* grid) {
  halfmoon_cool(dt, limits);
}
static int halfmoon_has_power_law(void);
DEFAULT_HOOK void SplitSource(Data* d, double dt, HalfmoonTimeStep* limits, Grid* grid) {
  halfmoon_has_power_law() ? PowerLawCooling(d->Vc, dt, limits, grid) : CoolingSource(d, dt, limits, grid);
}

/* From here on any short name may be a macro of definitions.h, so members go by position. */
#include "pluto.h"

#ifndef BX1
#define BX1 (-1)
#endif
#ifndef PRS
#define PRS (-1)
#endif
#ifndef ENR
#define ENR (-1)
#endif
#ifndef FIR
#define FIR (-1)
#endif
#ifndef RADIATION_VAR_OPACITIES
#define RADIATION_VAR_OPACITIES NO
#endif

static int halfmoon_has_power_law(void) {
#if COOLING == POWER_LAW
  return 1;
#else
  return 0;
#endif
}

/* Of fully ionised gas, in which an atom of helium counts three times and a metal 1 + A/2 times. */
DEFAULT_HOOK double MeanMolecularWeight(double* halfmoon_v) {
  return 1.0 / (2.0 * (H_MASS_FRAC) / CONST_AH + 3.0 * (He_MASS_FRAC) / CONST_AHe +
                (1.0 + CONST_AZ / 2.0) * (1.0 - (H_MASS_FRAC) - (He_MASS_FRAC)) / CONST_AZ);
}

/* Spitzer's conductivity of ionised hydrogen. */
DEFAULT_HOOK void TC_kappa(double* halfmoon_v, double halfmoon_x1, double halfmoon_x2, double halfmoon_x3,
                           double* halfmoon_along, double* halfmoon_across, double* halfmoon_phi) {
  *halfmoon_along = 5.6e-7 * pow(0.5 * KELVIN * halfmoon_v[PRS] / halfmoon_v[RHO], 2.5) * 0.5 * CONST_mp /
                    ((UNIT_DENSITY) * (UNIT_VELOCITY) * (UNIT_LENGTH) * CONST_kB);
  *halfmoon_across = 0;
  *halfmoon_phi = 0.3;
}

static void halfmoon_units(double* halfmoon_values) {
  halfmoon_values[0] = UNIT_DENSITY;
  halfmoon_values[1] = UNIT_LENGTH;
  halfmoon_values[2] = UNIT_VELOCITY;
}

const HalfmoonUserCode* halfmoon_user_code(void) {
  static HalfmoonUserCode halfmoon_code;
  halfmoon_code = (HalfmoonUserCode){{BX1, PRS, ENR, FIR, TRC, TRC + NTRACER, NVAR, AX1, FARGO_W},
                                     RADIATION_VAR_OPACITIES,
                                     {HALFMOON_USES},
                                     HALFMOON_FARGO,
                                     halfmoon_problem_folder,
                                     HALFMOON_FILES,
                                     HALFMOON_DOUBTS,
                                     halfmoon_units,
                                     Init,
                                     InitDomain,
                                     Analysis,
                                     UserDefBoundary,
                                     BodyForceVector,
                                     BodyForcePotential,
                                     Visc_nu,
                                     halfmoon_sound_speed2,
                                     UserDefOpacities,
                                     RadIrradiationFlux,
                                     ComputeUserVar,
                                     ChangeOutputVar,
                                     FARGO_SetVelocity,
                                     BackgroundField,
                                     Resistive_eta,
                                     Ambipolar_eta,
                                     TC_kappa,
                                     Radiat,
                                     MeanMolecularWeight,
                                     SplitSource,
                                     H_MASS_FRAC,
                                     He_MASS_FRAC};
  return &halfmoon_code;
}
