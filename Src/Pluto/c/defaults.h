/* The keys that definitions.h may leave out, and those that follow from others. */
#ifndef HALFMOON_PLUTO_DEFAULTS_H
#define HALFMOON_PLUTO_DEFAULTS_H

/* Names from PLUTO 4.0 to 4.3 */
#if !defined(RECONSTRUCTION) && defined(INTERPOLATION)
#define RECONSTRUCTION INTERPOLATION
#endif
#if !defined(DIVB_CONTROL) && defined(MHD_FORMULATION)
#define DIVB_CONTROL MHD_FORMULATION
#endif
#if !defined(RESISTIVITY) && defined(RESISTIVE_MHD)
#define RESISTIVITY RESISTIVE_MHD
#endif
#if defined(HALFMOON_UNIT_VARIABLES) && !defined(UNIT_LENGTH)
#define UNIT_DENSITY g_unitDensity
#define UNIT_LENGTH g_unitLength
#define UNIT_VELOCITY g_unitVelocity
#endif

/* A switch that is left out counts as NO in an #if, so only other defaults are given. */
#ifndef EOS
#define EOS IDEAL
#endif
#ifndef RECONSTRUCTION
#define RECONSTRUCTION LINEAR
#endif
#ifndef TIME_STEPPING
#define TIME_STEPPING RK2
#endif
#ifndef LIMITER
#define LIMITER DEFAULT
#endif
#ifndef NTRACER
#define NTRACER 0
#endif
#ifndef USER_DEF_PARAMETERS
#define USER_DEF_PARAMETERS 0
#endif
#ifndef COMPONENTS
#define COMPONENTS 3
#endif
#ifndef INCLUDE_IDIR
#define INCLUDE_IDIR YES
#endif
#ifndef INCLUDE_JDIR
#define INCLUDE_JDIR (DIMENSIONS > 1)
#endif
#ifndef INCLUDE_KDIR
#define INCLUDE_KDIR (DIMENSIONS > 2)
#endif
#ifndef UNIT_DENSITY
#define UNIT_DENSITY CONST_mp
#endif
#ifndef UNIT_LENGTH
#define UNIT_LENGTH CONST_au
#endif
#ifndef UNIT_VELOCITY
#define UNIT_VELOCITY 1.e5
#endif
#ifndef H_MASS_FRAC
#define H_MASS_FRAC 0.7110
#endif
#ifndef He_MASS_FRAC
#define He_MASS_FRAC 0.2741
#endif
#ifndef SB_Q
#define SB_Q 1.5
#endif
#ifndef SB_OMEGA
#define SB_OMEGA 1.0
#endif
#ifndef AMBIPOLAR_DIFFUSION
#define AMBIPOLAR_DIFFUSION NO
#endif
#ifndef ASSIGN_VECTOR_POTENTIAL
#define ASSIGN_VECTOR_POTENTIAL NO
#endif
#ifndef BACKGROUND_FIELD
#define BACKGROUND_FIELD NO
#endif
#ifndef CHAR_LIMITING
#define CHAR_LIMITING NO
#endif
#ifndef DUST_FLUID
#define DUST_FLUID NO
#endif
#ifndef ENTROPY_SWITCH
#define ENTROPY_SWITCH NO
#endif
#ifndef HALL_MHD
#define HALL_MHD NO
#endif
#ifndef INTERNAL_BOUNDARY
#define INTERNAL_BOUNDARY NO
#endif
#ifndef RESISTIVITY
#define RESISTIVITY NO
#endif
#ifndef RING_AVERAGE
#define RING_AVERAGE NO
#endif
#ifndef ROTATING_FRAME
#define ROTATING_FRAME NO
#endif
#ifndef SHOCK_FLATTENING
#define SHOCK_FLATTENING NO
#endif
#ifndef THERMAL_CONDUCTION
#define THERMAL_CONDUCTION NO
#endif
#ifndef VISCOSITY
#define VISCOSITY NO
#endif
#ifndef RADIATION
#define RADIATION NO
#endif
#ifndef RADIATION_NR
#define RADIATION_NR RADIATION
#endif

#define HAVE_ENERGY (EOS != ISOTHERMAL)
#define PARABOLIC_FLUX (VISCOSITY | RESISTIVITY | THERMAL_CONDUCTION | AMBIPOLAR_DIFFUSION)

#if PHYSICS == MHD && !defined(DIVB_CONTROL)
#define DIVB_CONTROL CONSTRAINED_TRANSPORT
#endif
/* These follow what the problem was written for, not the method that stands in for it. */
#if PHYSICS == MHD && DIVB_CONTROL == CONSTRAINED_TRANSPORT
#define STAGGERED_MHD
#elif PHYSICS == MHD && DIVB_CONTROL == DIV_CLEANING
#define GLM_MHD
#endif

#endif
