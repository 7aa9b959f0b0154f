/* Loops and other shorthands. */
#ifndef HALFMOON_PLUTO_MACROS_H
#define HALFMOON_PLUTO_MACROS_H

/* All bounds are inclusive. */
#define HALFMOON_UP(n, first, last) for ((n) = (first); (n) <= (last); (n)++)
#define HALFMOON_DOWN(n, first, last) for ((n) = (first); (n) >= (last); (n)--)
#define HALFMOON_STEP(first, last) ((first) <= (last) ? 1 : -1)
#define HALFMOON_EITHER_WAY(n, first, last) \
  for ((n) = (first); (n) != (last) + HALFMOON_STEP(first, last); (n) += HALFMOON_STEP(first, last))

#define IDOM_LOOP(i) HALFMOON_UP(i, IBEG, IEND)
#define JDOM_LOOP(j) HALFMOON_UP(j, JBEG, JEND)
#define KDOM_LOOP(k) HALFMOON_UP(k, KBEG, KEND)
#define ITOT_LOOP(i) HALFMOON_UP(i, 0, NX1_TOT - 1)
#define JTOT_LOOP(j) HALFMOON_UP(j, 0, NX2_TOT - 1)
#define KTOT_LOOP(k) HALFMOON_UP(k, 0, NX3_TOT - 1)

/* Ghosts are visited from the boundary outwards. */
#define IBEG_LOOP(i) HALFMOON_DOWN(i, IBEG - 1, 0)
#define JBEG_LOOP(j) HALFMOON_DOWN(j, JBEG - 1, 0)
#define KBEG_LOOP(k) HALFMOON_DOWN(k, KBEG - 1, 0)
#define IEND_LOOP(i) HALFMOON_UP(i, IEND + 1, NX1_TOT - 1)
#define JEND_LOOP(j) HALFMOON_UP(j, JEND + 1, NX2_TOT - 1)
#define KEND_LOOP(k) HALFMOON_UP(k, KEND + 1, NX3_TOT - 1)

#define DOM_LOOP(k, j, i) KDOM_LOOP(k) JDOM_LOOP(j) IDOM_LOOP(i)
#define TOT_LOOP(k, j, i) KTOT_LOOP(k) JTOT_LOOP(j) ITOT_LOOP(i)
#define X1_BEG_LOOP(k, j, i) KTOT_LOOP(k) JTOT_LOOP(j) IBEG_LOOP(i)
#define X1_END_LOOP(k, j, i) KTOT_LOOP(k) JTOT_LOOP(j) IEND_LOOP(i)
#define X2_BEG_LOOP(k, j, i) KTOT_LOOP(k) JBEG_LOOP(j) ITOT_LOOP(i)
#define X2_END_LOOP(k, j, i) KTOT_LOOP(k) JEND_LOOP(j) ITOT_LOOP(i)
#define X3_BEG_LOOP(k, j, i) KBEG_LOOP(k) JTOT_LOOP(j) ITOT_LOOP(i)
#define X3_END_LOOP(k, j, i) KEND_LOOP(k) JTOT_LOOP(j) ITOT_LOOP(i)
#define BOX_LOOP(box, k, j, i)                     \
  HALFMOON_EITHER_WAY(k, (box)->kbeg, (box)->kend) \
  HALFMOON_EITHER_WAY(j, (box)->jbeg, (box)->jend) \
  HALFMOON_EITHER_WAY(i, (box)->ibeg, (box)->iend)

#define NVAR_LOOP(n) HALFMOON_DOWN(n, NVAR - 1, 0)
#define NFLX_LOOP(n) HALFMOON_DOWN(n, NFLX - 1, 0)
#define NRAD_LOOP(n) HALFMOON_UP(n, ENR, FR3)
#define NTRACER_LOOP(n) HALFMOON_UP(n, TRC, TRC + NTRACER - 1)
#define DIM_LOOP(n) for ((n) = IDIR; (n) < DIMENSIONS; (n) += INCLUDE_JDIR ? 1 : 2)

/* The arguments of the active directions, one after the other. */
#if INCLUDE_JDIR && INCLUDE_KDIR
#define DIM_EXPAND(a, b, c) a b c
#elif INCLUDE_KDIR
#define DIM_EXPAND(a, b, c) a c
#elif INCLUDE_JDIR
#define DIM_EXPAND(a, b, c) a b
#else
#define DIM_EXPAND(a, b, c) a
#endif

/* The argument for the number of dimensions. */
#if DIMENSIONS == 3
#define DIM_SELECT(a, b, c) c
#elif DIMENSIONS == 2
#define DIM_SELECT(a, b, c) b
#else
#define DIM_SELECT(a, b, c) a
#endif

#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#endif
#ifndef MAX
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define DSIGN(x) ((x) >= 0 ? 1.0 : -1.0)
#ifndef M_PI
#define M_PI 3.14159265358979323846
#endif

/* T = KELVIN mu p / rho */
#define KELVIN (UNIT_VELOCITY * UNIT_VELOCITY * CONST_amu / CONST_kB)

/* The argument, if that feature is on. */
#if HAVE_ENERGY && !defined(IF_ENERGY)
#define IF_ENERGY(a) a
#elif !defined(IF_ENERGY)
#define IF_ENERGY(a)
#endif
#if ROTATING_FRAME && !defined(IF_ROTATING_FRAME)
#define IF_ROTATING_FRAME(a) a
#elif !defined(IF_ROTATING_FRAME)
#define IF_ROTATING_FRAME(a)
#endif
#if !defined(WARNING) && (!defined(WARNING_MESSAGES) || WARNING_MESSAGES)
#define WARNING(a) a
#elif !defined(WARNING)
#define WARNING(a)
#endif

/* Contiguous, filled with zeros, and indexed as a[k][j][i]. */
#define HALFMOON_ARRAY(type, rank, ...) \
  halfmoon_array(sizeof(type), rank, (const long[]){__VA_ARGS__})
#define ARRAY_1D(n1, type) ((type*)HALFMOON_ARRAY(type, 1, n1))
#define ARRAY_2D(n2, n1, type) ((type**)HALFMOON_ARRAY(type, 2, n2, n1))
#define ARRAY_3D(n3, n2, n1, type) ((type***)HALFMOON_ARRAY(type, 3, n3, n2, n1))
#define ARRAY_4D(n4, n3, n2, n1, type) ((type****)HALFMOON_ARRAY(type, 4, n4, n3, n2, n1))

/* A block, since problems use it with and without a semicolon. */
#define QUIT_PLUTO(status) \
  { halfmoon_quit(status, __FILE__, __LINE__); }
#define exit(status) halfmoon_exit(status, __FILE__, __LINE__)
#define g_intStage halfmoon_stage()
/* A run starts in its output folder, but the problem's data files lie in the problem's folder. */
#define fopen halfmoon_fopen

#endif
