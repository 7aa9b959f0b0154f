/* Modules that bring names of their own. The program refuses them too, but a problem that uses
   those names would not compile, and its user would see the symptom instead of the cause. The
   `halfmoon` command shows the program's own list in place of these; a build with CMake shows them. */
#ifndef HALFMOON_PLUTO_REFUSALS_H
#define HALFMOON_PLUTO_REFUSALS_H

#if !defined(PHYSICS) || !defined(DIMENSIONS) || !defined(GEOMETRY)
#error "the definitions must give PHYSICS, DIMENSIONS and GEOMETRY"
#endif
#if PHYSICS == RHD || PHYSICS == RMHD || PHYSICS == ResRMHD
#error "PHYSICS RHD, RMHD or ResRMHD: relativity is not implemented"
#elif PHYSICS != HD && PHYSICS != MHD
#error "PHYSICS must be HD or MHD"
#endif
#if GEOMETRY < CARTESIAN || GEOMETRY > SPHERICAL
#error "GEOMETRY must be CARTESIAN, CYLINDRICAL, POLAR or SPHERICAL"
#endif
#if EOS == PVTE_LAW
#error "EOS PVTE_LAW: a general equation of state is not implemented"
#elif EOS != IDEAL && EOS != ISOTHERMAL
#error "EOS must be IDEAL or ISOTHERMAL"
#endif
#if COOLING && COOLING != POWER_LAW && COOLING != TABULATED
#error "COOLING: chemistry is not implemented"
#endif
#if PARTICLES
#error "PARTICLES: particles are not implemented"
#endif
#if DUST_FLUID
#error "DUST_FLUID: PLUTO's own dust variables are not implemented; dust fluids need an init.cpp"
#endif
#if HALL_MHD
#error "HALL_MHD: the Hall effect is not implemented"
#endif

#endif
