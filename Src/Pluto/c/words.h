/* The words that definitions.h and a problem's #if may use. Within a group all differ, and none of
   them is 0, which is what the preprocessor makes of an unknown word. */
#ifndef HALFMOON_PLUTO_WORDS_H
#define HALFMOON_PLUTO_WORDS_H

#define YES 1
#define NO 0
#define TRUE 1
#define FALSE 0
#define DEFAULT (-1)

/* Directions, sides, and places in a cell */
#define IDIR 0
#define JDIR 1
#define KDIR 2
#define X1_BEG 101
#define X1_END 102
#define X2_BEG 103
#define X2_END 104
#define X3_BEG 105
#define X3_END 106
#define CENTER 0
#define X1FACE 1
#define X2FACE 2
#define X3FACE 3
#define CELL_CENTER 0
#define FACE_CENTER 1

/* Boundary keywords, as in grid->lbound */
#define OUTFLOW 1
#define PERIODIC 2
#define REFLECTIVE 3
#define AXISYMMETRIC 4
#define EQTSYMMETRIC 5
#define POLARAXIS 6
#define USERDEF 7

/* Bits of d->flag */
#define FLAG_MINMOD 1
#define FLAG_FLAT 2
#define FLAG_HLL 4
#define FLAG_ENTROPY 8
#define FLAG_INTERNAL_BOUNDARY 32

/* Formats, for SetOutputVar */
#define DBL_OUTPUT 1
#define FLT_OUTPUT 2
#define VTK_OUTPUT 3
#define DBL_H5_OUTPUT 4
#define FLT_H5_OUTPUT 5
#define TAB_OUTPUT 6
#define PPM_OUTPUT 7
#define PNG_OUTPUT 8

/* Planes of images */
#define X12_PLANE 1
#define X13_PLANE 2
#define X23_PLANE 3

/* PHYSICS */
#define HD 1
#define MHD 2
#define RHD 3
#define RMHD 4
#define ResRMHD 5

/* GEOMETRY */
#define CARTESIAN 1
#define CYLINDRICAL 2
#define POLAR 3
#define SPHERICAL 4

/* BODY_FORCE */
#define VECTOR 4
#define POTENTIAL 8

/* EOS */
#define IDEAL 1
#define ISOTHERMAL 2
#define BAROTROPIC 3
#define PVTE_LAW 4
#define TAUB 5

/* COOLING */
#define POWER_LAW 1
#define TABULATED 2
#define SNEq 3
#define MINEq 4
#define H2_COOL 5
#define KROME 6

/* PARTICLES */
#define PARTICLES_CR 1
#define PARTICLES_DUST 2
#define PARTICLES_LP 3

/* RECONSTRUCTION */
#define FLAT 1
#define LINEAR 2
#define LimO3 3
#define WENO3 4
#define PARABOLIC 5
#define WENOZ 6
#define MP5 7
#define WENO3_FD 8
#define WENOZ_FD 9
#define MP5_FD 10
#define LIMO3_FD 11

/* LIMITER */
#define FLAT_LIM 1
#define MINMOD_LIM 2
#define VANALBADA_LIM 3
#define OSPRE_LIM 4
#define UMIST_LIM 5
#define VANLEER_LIM 6
#define MC_LIM 7
#define FOURTH_ORDER_LIM 8

/* TIME_STEPPING */
#define EULER 1
#define RK2 2
#define RK3 3
#define RK4 4
#define HANCOCK 5
#define CHARACTERISTIC_TRACING 6

/* SHOCK_FLATTENING and ENTROPY_SWITCH */
#define ONED 1
#define MULTID 3
#define SELECTIVE 1
#define ALWAYS 2
#define CHOMBO_REGRID 4

/* Diffusion terms */
#define EXPLICIT 1
#define SUPER_TIME_STEPPING 2
#define RK_CHEBYSHEV 4
#define RK_LEGENDRE 8

/* DIVB_CONTROL */
#define CONSTRAINED_TRANSPORT 1
#define EIGHT_WAVES 2
#define DIV_CLEANING 3

/* CT_EMF_AVERAGE */
#define ARITHMETIC 1
#define CT_CONTACT 2
#define UCT_CONTACT CT_CONTACT
#define CT_FLUX 3
#define UCT0 4
#define UCT_HLL 5
#define UCT_HLLD 6
#define UCT_GFORCE 7

/* RADIATION_IMPL */
#define RADIATION_NEWTON_NR_GAS 1
#define RADIATION_NEWTON_NR_RAD 2
#define RADIATION_NEWTON_GAS 3
#define RADIATION_NEWTON_RAD 4
#define RADIATION_FIXEDPOINT_GAS 5
#define RADIATION_FIXEDPOINT_RAD 6

/* RADIATION_CLOSURE. M1 is left to the problem, where it is often a mass, and so counts as 0. */
#define HALF_MOMENT 1
#define QUADRANT 2
#define OCTANT 3

/* Constants in cgs */
#define CONST_PI 3.14159265358979
#define CONST_amu 1.66053886e-24
#define CONST_au 1.49597892e13
#define CONST_c 2.99792458e10
#define CONST_e 4.80320425e-10
#define CONST_eV 1.602176463158e-12
#define CONST_G 6.6726e-8
#define CONST_h 6.62606876e-27
#define CONST_kB 1.3806505e-16
#define CONST_ly 0.9461e18
#define CONST_me 9.1093826e-28
#define CONST_Mearth 5.9736e27
#define CONST_mH 1.6733e-24
#define CONST_mn 1.67492728e-24
#define CONST_mp 1.67262171e-24
#define CONST_Msun 2.e33
#define CONST_NA 6.0221367e23
#define CONST_pc 3.0856775807e18
#define CONST_Rearth 6.378136e8
#define CONST_Rgas 8.3144598e7
#define CONST_Rsun 6.96e10
#define CONST_sigma 5.67051e-5
#define CONST_sigmaT 6.6524e-25

/* Atomic weights of hydrogen, helium and a mean metal */
#define CONST_AH 1.008
#define CONST_AHe 4.004
#define CONST_AZ 30.0

#endif
