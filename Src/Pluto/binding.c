/* Compiled with each problem: tells the adapter what only the C compiler knows. */
#include "c/user_code.h"

extern const char* const halfmoon_problem_folder;

/* What stands in for the hooks that a problem leaves out. */
#include "c/hooks.h"
#define DEFAULT_HOOK __attribute__((weak))
DEFAULT_HOOK void InitDomain(Data* d, Grid* grid) {}
DEFAULT_HOOK void Analysis(const Data* d, Grid* grid) {}
DEFAULT_HOOK void ChangeOutputVar(void) {}
DEFAULT_HOOK void SoundSpeed2(const State* p, int beg, int end, int pos, Grid* grid) {}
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

static void halfmoon_units(double* halfmoon_values) {
  halfmoon_values[0] = UNIT_DENSITY;
  halfmoon_values[1] = UNIT_LENGTH;
  halfmoon_values[2] = UNIT_VELOCITY;
}

const HalfmoonUserCode* halfmoon_user_code(void) {
  static HalfmoonUserCode halfmoon_code;
  halfmoon_code = (HalfmoonUserCode){{BX1, PRS, ENR, FIR, TRC, NVAR, AX1, FARGO_W},
                                     RADIATION_VAR_OPACITIES,
                                     HALFMOON_USES_CONSERVED,
                                     HALFMOON_USES_AREAS,
                                     HALFMOON_USES_DIRECTION,
                                     HALFMOON_USES_VISCOSITY,
                                     HALFMOON_FARGO,
                                     halfmoon_problem_folder,
                                     HALFMOON_FILES,
                                     halfmoon_units,
                                     Init,
                                     InitDomain,
                                     Analysis,
                                     UserDefBoundary,
                                     BodyForceVector,
                                     BodyForcePotential,
                                     Visc_nu,
                                     SoundSpeed2,
                                     UserDefOpacities,
                                     RadIrradiationFlux,
                                     ComputeUserVar,
                                     ChangeOutputVar,
                                     FARGO_SetVelocity};
  return &halfmoon_code;
}
