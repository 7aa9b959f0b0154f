/* All that the adapter knows of a problem's C code. binding.c fills it in. */
#ifndef HALFMOON_PLUTO_USER_CODE_H
#define HALFMOON_PLUTO_USER_CODE_H

#include "types.h"

/* Where each group of variables starts in `v` and `Vc`; -1 if there is none. */
typedef struct HalfmoonVariables {
  int field, pressure, radiation, irradiation, tracers;
  int count; /* up to the last tracer */
  int slots; /* NVAR, which may count ENTR too. It is also RHOE */
  int vector_potential, orbital_velocity; /* beyond `count`, for Init alone */
} HalfmoonVariables;

/* What the folder's code names. Much exists only if it does. */
typedef struct HalfmoonUses {
  int conserved, areas, current, entropy, mach;
  int direction; /* g_dir, so that a hook may depend on it */
  int grid_of_axes;
  int viscosity, resistivity, ambipolar, cooling_rate, molecular_weight, split_source; /* its own hooks */
  int current_in_resistivity;
} HalfmoonUses;

typedef struct HalfmoonUserCode {
  HalfmoonVariables variables;
  int variable_opacities;
  HalfmoonUses uses;
  int fargo;                      /* as HALFMOON_FARGO */
  const char* folder;
  const char* files; /* a line for the log */
  const char* doubts; /* a warning, or "" */

  void (*units)(double* density_length_velocity);
  void (*init)(double*, double, double, double);
  void (*init_domain)(Data*, Grid*);
  void (*analysis)(const Data*, Grid*);
  void (*boundary)(const Data*, RBox*, int, Grid*);
  void (*acceleration)(double*, double*, double, double, double);
  double (*potential)(double, double, double);
  void (*viscosity)(double*, double, double, double, double*, double*);
  void (*sound_speed2)(const State*, int, int, int, Grid*);
  void (*opacities)(double*, double*, double*);
  void (*irradiation)(Data*, Grid*);
  void (*compute_user_variables)(const Data*, Grid*);
  void (*change_outputs)(void);
  double (*orbital_velocity)(double, double);
  void (*background_field)(double, double, double, double*);
  void (*resistivity)(double*, double, double, double, double*, double*);
  double (*ambipolar)(double*, double, double, double);
  void (*conductivity)(double*, double, double, double, double*, double*, double*);
  void (*cooling_rate)(double*, double*);
  double (*molecular_weight)(double*);
  void (*split_source)(Data*, double, HalfmoonTimeStep*, Grid*);
  double hydrogen, helium;
} HalfmoonUserCode;

const HalfmoonUserCode* halfmoon_user_code(void);

/* Stops the run, since `setting` needs a hook that the problem does not define. */
void halfmoon_missing_hook(const char* hook, const char* setting) __attribute__((noreturn));

#endif
