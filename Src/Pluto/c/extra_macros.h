/* Rarer shorthands. A folder's own name hides any of them. */
#ifndef HALFMOON_PLUTO_EXTRA_MACROS_H
#define HALFMOON_PLUTO_EXTRA_MACROS_H
#pragma GCC system_header /* since a hidden name is a macro already */

#define POW2(x) ((x) * (x))
#define POW3(x) ((x) * (x) * (x))
#define POW4(x) (POW2(x) * POW2(x))
#define SECH(x) (fabs(x) > 30 ? 0.0 : 1 / cosh(x))
#define INT_FLOOR(x) ((int)floor(x))
#define ABS_MIN(a, b) (fabs(a) < fabs(b) ? (a) : (b))
#define DSIGN2(x) ((x) == 0 ? 0.5 : DSIGN(x))
#define MINMOD_LIMITER(a, b) ((a) * (b) > 0 ? ABS_MIN(a, b) : 0.0)
#define VANLEER_LIMITER(a, b) ((a) * (b) > 0 ? 2.0 * (a) * (b) / ((a) + (b)) : 0.0)
#define MC_LIMITER(a, b) MINMOD_LIMITER(0.5 * ((a) + (b)), 2 * MINMOD_LIMITER(a, b))
#define MINMOD(a, b) MINMOD_LIMITER(a, b)
#define SWAP_VAR(x) SwapEndian(&(x), sizeof(x))

#define DOT_PRODUCT(a, b) ((a)[0] * (b)[0] + (a)[1] * (b)[1] + (a)[2] * (b)[2])
#define CROSS_X1(a, b) ((a)[1] * (b)[2] - (a)[2] * (b)[1])
#define CROSS_X2(a, b) ((a)[2] * (b)[0] - (a)[0] * (b)[2])
#define CROSS_X3(a, b) ((a)[0] * (b)[1] - (a)[1] * (b)[0])

/* A step along a direction that is not active stays in the cell. */
#define HALFMOON_AT(Q, k, j, i, along_k, along_j, along_i) \
  (Q)[(k) + (along_k) * INCLUDE_KDIR][(j) + (along_j) * INCLUDE_JDIR][(i) + (along_i)]
#define FDIFF_X1(Q, k, j, i) (HALFMOON_AT(Q, k, j, i, 0, 0, 1) - (Q)[k][j][i])
#define FDIFF_X2(Q, k, j, i) (HALFMOON_AT(Q, k, j, i, 0, 1, 0) - (Q)[k][j][i])
#define FDIFF_X3(Q, k, j, i) (HALFMOON_AT(Q, k, j, i, 1, 0, 0) - (Q)[k][j][i])
#define CDIFF_X1(Q, k, j, i) (0.5 * (HALFMOON_AT(Q, k, j, i, 0, 0, 1) - HALFMOON_AT(Q, k, j, i, 0, 0, -1)))
#define CDIFF_X2(Q, k, j, i) (0.5 * (HALFMOON_AT(Q, k, j, i, 0, 1, 0) - HALFMOON_AT(Q, k, j, i, 0, -1, 0)))
#define CDIFF_X3(Q, k, j, i) (0.5 * (HALFMOON_AT(Q, k, j, i, 1, 0, 0) - HALFMOON_AT(Q, k, j, i, -1, 0, 0)))
#define AVERAGE_X(Q, k, j, i) (0.5 * (HALFMOON_AT(Q, k, j, i, 0, 0, 1) + (Q)[k][j][i]))
#define AVERAGE_Y(Q, k, j, i) (0.5 * (HALFMOON_AT(Q, k, j, i, 0, 1, 0) + (Q)[k][j][i]))
#define AVERAGE_Z(Q, k, j, i) (0.5 * (HALFMOON_AT(Q, k, j, i, 1, 0, 0) + (Q)[k][j][i]))
#define AVERAGE_XY(Q, k, j, i) (0.5 * (AVERAGE_X(Q, k, j, i) + AVERAGE_X(Q, k, (j) + INCLUDE_JDIR, i)))
#define AVERAGE_XZ(Q, k, j, i) (0.5 * (AVERAGE_X(Q, k, j, i) + AVERAGE_X(Q, (k) + INCLUDE_KDIR, j, i)))
#define AVERAGE_YZ(Q, k, j, i) (0.5 * (AVERAGE_Y(Q, k, j, i) + AVERAGE_Y(Q, (k) + INCLUDE_KDIR, j, i)))
#define AVERAGE_XYZ(Q, k, j, i) (0.5 * (AVERAGE_XY(Q, k, j, i) + AVERAGE_XY(Q, (k) + INCLUDE_KDIR, j, i)))

#define HALFMOON_ACROSS(n, step, first, last) \
  for ((step) = HALFMOON_STEP(first, last), (n) = (first); (n) != (last) + (step); (n) += (step))
#define IBOX_LOOP(box, i) HALFMOON_ACROSS(i, (box)->di, (box)->ibeg, (box)->iend)
#define JBOX_LOOP(box, j) HALFMOON_ACROSS(j, (box)->dj, (box)->jbeg, (box)->jend)
#define KBOX_LOOP(box, k) HALFMOON_ACROSS(k, (box)->dk, (box)->kbeg, (box)->kend)
#define DOMI_LOOP(k, j, i) KDOM_LOOP(k) JDOM_LOOP(j) HALFMOON_UP(i, IBEG - 1, IEND)
#define DOMJ_LOOP(k, j, i) KDOM_LOOP(k) HALFMOON_UP(j, JBEG - INCLUDE_JDIR, JEND) IDOM_LOOP(i)
#define DOMK_LOOP(k, j, i) HALFMOON_UP(k, KBEG - INCLUDE_KDIR, KEND) JDOM_LOOP(j) IDOM_LOOP(i)
/* The index along g_dir is the body's own, so these count in variables of their own. */
#define HALFMOON_LINES(axis, n, count, first, last) \
  for (int count = (first); count <= (g_dir == (axis) ? (first) : (last)) && ((n) = count, 1); count++)
#define BOX_TRANSVERSE_LOOP(box, k, j, i) \
  HALFMOON_LINES(KDIR, k, halfmoon_k, (box)->kbeg, (box)->kend) \
  HALFMOON_LINES(JDIR, j, halfmoon_j, (box)->jbeg, (box)->jend) \
  HALFMOON_LINES(IDIR, i, halfmoon_i, (box)->ibeg, (box)->iend)
#define RBoxSetDirections(box, dir) ((void)(box), (void)(dir))
#define FOR_EACH(n, list) \
  for ((list)->i = 0; (list)->i < (list)->nvar && ((n) = (list)->indx[(list)->i], 1); (list)->i++)
#define NSCL (NVAR - NFLX)
#define NSCL_LOOP(n) HALFMOON_UP(n, NFLX, NVAR - 1)
#define NIONS_LOOP(n) HALFMOON_UP(n, NFLX, NFLX + NIONS - 1)

/* Components along g_dir, and then in cyclic order. */
#define SetVectorIndices(dir) ((void)(g_dir = (dir)))
#define VXn (VX1 + g_dir)
#define VXt (VX1 + (g_dir + 1) % 3)
#define VXb (VX1 + (g_dir + 2) % 3)
#define MXn VXn
#define MXt VXt
#define MXb VXb
#define BXn (VXn - VX1 + BX1)
#define BXt (VXt - VX1 + BX1)
#define BXb (VXb - VX1 + BX1)
#define FRn (VXn - VX1 + FR1)
#define FRt (VXt - VX1 + FR1)
#define FRb (VXb - VX1 + FR1)

/* Bounds are inclusive. */
#define ARRAY_BOX(k0, k1, j0, j1, i0, i1, type) \
  ((type***)halfmoon_array_box(sizeof(type), (const long[]){k0, k1, j0, j1, i0, i1}))
#define ArrayBox(k0, k1, j0, j1, i0, i1) ARRAY_BOX(k0, k1, j0, j1, i0, i1, double)
#define FreeArrayBox(a, k0, j0, i0) free((a) + (k0))

/* The metals' share of the mass, and the atoms for each one of hydrogen. */
#define Z_MASS_FRAC (1.0 - (H_MASS_FRAC) - (He_MASS_FRAC))
#define FRAC_He ((He_MASS_FRAC) / CONST_AHe * CONST_AH / (H_MASS_FRAC))
#define FRAC_Z (Z_MASS_FRAC / CONST_AZ * CONST_AH / (H_MASS_FRAC))

#define IF_DUST_FLUID(a)
#define DEBUG_FUNC_BEG(name)
#define DEBUG_FUNC_END(name)
#define g_totalOpacity (g_absorptionCoeff + g_scatteringCoeff)
#define SB_A (-0.5 * SB_Q * SB_OMEGA)
#define RHOE NVAR
#define NVAR_COOLING (NVAR + 1)

/* The solver takes these steps by itself, whether or not a SplitSource asks for them. */
#define STS(...) ((void)0)
#define RKL(...) ((void)0)
#define RKC(...) ((void)0)
#define RadSubstepping(...) ((void)0)
#define InputDataReadSlice(id, k) ((void)0) /* the whole array has been read */

/* Their last arguments differ between versions. */
#define CheckNaN(u, beg, end, ...) halfmoon_check_finite(u, beg, end, __FILE__, __LINE__)
#define PlutoError(condition, text) ((condition) ? (print("! %s\n", text), halfmoon_quit(1, __FILE__, __LINE__)) : (void)0)

#define ODE_RK2 2
#define ODE_RK4 4
#define ODE_CK45 5
#define PRIM_ARRAY 1
#define CONS_ARRAY 2
#define PRNG_DEFAULT 1
#define PRNG_ECUYER 2
#define PRNG_MT 3

#endif
