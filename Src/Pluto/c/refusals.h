/* Modules that bring names of their own. The program refuses them too, but a problem that uses
   those names would not compile, and its user would see the symptom instead of the cause. */
#ifndef HALFMOON_PLUTO_REFUSALS_H
#define HALFMOON_PLUTO_REFUSALS_H

#if !defined(PHYSICS) || !defined(DIMENSIONS) || !defined(GEOMETRY)
#error "definitions.h must define PHYSICS, DIMENSIONS and GEOMETRY"
#elif PHYSICS == RHD
#error "definitions.h: PHYSICS RHD: relativity is not implemented"
#elif PHYSICS == RMHD || PHYSICS == ResRMHD
#error "definitions.h: PHYSICS RMHD or ResRMHD: relativity is not implemented"
#elif PHYSICS != HD && PHYSICS != MHD
#error "definitions.h: PHYSICS must be HD or MHD"
#elif GEOMETRY < CARTESIAN || GEOMETRY > SPHERICAL
#error "definitions.h: GEOMETRY must be CARTESIAN, CYLINDRICAL, POLAR or SPHERICAL"
#elif COOLING
#error "definitions.h: COOLING: optically thin cooling is not implemented"
#elif EOS == PVTE_LAW
#error "definitions.h: EOS PVTE_LAW: a general equation of state is not implemented"
#elif EOS != IDEAL && EOS != ISOTHERMAL
#error "definitions.h: EOS must be IDEAL or ISOTHERMAL"
#elif PARTICLES
#error "definitions.h: PARTICLES: particles are not implemented"
#elif DUST_FLUID
#error "definitions.h: DUST_FLUID: a dust fluid is not implemented"
#elif RESISTIVITY || RESISTIVE_MHD
#error "definitions.h: RESISTIVITY: resistivity is not implemented"
#elif THERMAL_CONDUCTION
#error "definitions.h: THERMAL_CONDUCTION: thermal conduction is not implemented"
#elif IRRADIATION && !RADIATION
#warning "definitions.h: IRRADIATION has no effect without RADIATION"
#endif

#endif
