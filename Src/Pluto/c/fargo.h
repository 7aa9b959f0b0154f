/* The names of the FARGO module. HALFMOON_FARGO is 1 for code written up to PLUTO 4.3, 2 for later.
 */
#ifndef HALFMOON_PLUTO_FARGO_H
#define HALFMOON_PLUTO_FARGO_H

#ifndef HALFMOON_FARGO
#define HALFMOON_FARGO 0
#endif

#if HALFMOON_FARGO
#define IF_FARGO(a) a
#ifndef FARGO_ORDER
#define FARGO_ORDER 3
#endif
#ifndef FARGO_NSTEP_AVERAGE
#define FARGO_NSTEP_AVERAGE 10
#endif
#ifndef FARGO_OUTPUT_VTOT
#define FARGO_OUTPUT_VTOT (HALFMOON_FARGO == 1)
#endif
#if HALFMOON_FARGO == 1 && !defined(FARGO_AVERAGE_VELOCITY)
#define FARGO_AVERAGE_VELOCITY YES
#endif

/* The direction of the orbit */
#if GEOMETRY == SPHERICAL
#define SDIR KDIR
#define SBEG KBEG
#define SEND KEND
#define NS NX3
#define NS_TOT NX3_TOT
#define FARGO_VELOCITY3D(w, i, j, k) ((w)[j][i])
#else
#define SDIR JDIR
#define SBEG JBEG
#define SEND JEND
#define NS NX2
#define NS_TOT NX2_TOT
#define FARGO_VELOCITY3D(w, i, j, k) ((w)[k][i])
#endif
#define SDOM_LOOP(s) HALFMOON_UP(s, SBEG, SEND)

#else
#define IF_FARGO(a)
#endif

#endif
