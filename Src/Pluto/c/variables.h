/* The index of each variable in `v` and `Vc`, in the order of the outputs. */
#ifndef HALFMOON_PLUTO_VARIABLES_H
#define HALFMOON_PLUTO_VARIABLES_H

#define RHO 0
#define VX1 1
#define VX2 2
#define VX3 3
#define MX1 VX1
#define MX2 VX2
#define MX3 VX3

#if PHYSICS == MHD
#define BX1 4
#define BX2 5
#define BX3 6
#define BX1s 0
#define BX2s 1
#define BX3s 2
#define HALFMOON_AFTER_FIELD 7
#else
#define HALFMOON_AFTER_FIELD 4
#endif

#if HAVE_ENERGY
#define PRS HALFMOON_AFTER_FIELD
#define ENG PRS
#endif

/* The problem may set the cleaning scalar, though nothing reads it. */
#ifdef GLM_MHD
#define PSI_GLM (HALFMOON_AFTER_FIELD + HAVE_ENERGY)
#define HALFMOON_AFTER_GAS (PSI_GLM + 1)
#else
#define HALFMOON_AFTER_GAS (HALFMOON_AFTER_FIELD + HAVE_ENERGY)
#endif

#if RADIATION
#define ENR HALFMOON_AFTER_GAS
#define FR1 (ENR + 1)
#define FR2 (ENR + 2)
#define FR3 (ENR + 3)
#endif

#if RADIATION && IRRADIATION
#define FIR (FR3 + 1)
#define NFLX (FIR + 1)
#elif RADIATION
#define NFLX (FR3 + 1)
#else
#define NFLX HALFMOON_AFTER_GAS
#endif

#define NIONS 0
#define TRC NFLX
#if ENTROPY_SWITCH && HAVE_ENERGY
#define ENTR (NFLX + NTRACER)
#define NVAR (ENTR + 1)
#else
#define NVAR (NFLX + NTRACER)
#endif
#define AX1 (NVAR + 1)
#define AX2 (NVAR + 2)
#define AX3 (NVAR + 3)
#define FARGO_W (NVAR + 4)

/* Components by their meaning */
#if GEOMETRY != CARTESIAN
#define HALFMOON_PHI (GEOMETRY == POLAR ? JDIR : KDIR)
#define iVR VX1
#define iMR MX1
#define iBR BX1
#define iFRR FR1
#define iVPHI (VX1 + HALFMOON_PHI)
#define iMPHI (MX1 + HALFMOON_PHI)
#define iBPHI (BX1 + HALFMOON_PHI)
#define iFRPHI (FR1 + HALFMOON_PHI)
#endif

#if GEOMETRY == SPHERICAL
#define iVTH VX2
#define iMTH MX2
#define iBTH BX2
#define iFRTH FR2
#elif GEOMETRY != CARTESIAN
#define HALFMOON_Z (GEOMETRY == POLAR ? KDIR : JDIR)
#define iVZ (VX1 + HALFMOON_Z)
#define iMZ (MX1 + HALFMOON_Z)
#define iBZ (BX1 + HALFMOON_Z)
#define iFRZ (FR1 + HALFMOON_Z)
#endif

#endif
