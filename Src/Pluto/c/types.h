/* The structures that a problem's code sees. Indices are local to the rank and count ghosts. */
#ifndef HALFMOON_PLUTO_TYPES_H
#define HALFMOON_PLUTO_TYPES_H

#include <stdint.h>

typedef double**** Data_Arr;

typedef struct Data {
  double**** Vc; /* primitives, [variable][k][j][i] */
  double**** Vs; /* B on the upper faces of cells, [axis][k][j][i]; its own axis starts at -1 */
  double**** Uc; /* conserved variables, [k][j][i][variable] */
  double*** Ax1; /* the vector potential on the upper edges of cells, in InitDomain only */
  double*** Ax2;
  double*** Ax3;
  uint16_t*** flag;
  double**** J; /* the current on the upper edges of cells, [axis][k][j][i] */
} Data;

/* Up to PLUTO 4.2, a Grid* points at three of these: one for each direction. */
typedef struct HalfmoonAxis {
  double *x, *xgc, *xl, *xr, *dx, *inv_dx, *inv_dxi;
  double *x_glob, *xl_glob, *xr_glob, *dx_glob;
  double *dV, *A; /* this direction's factors in the volumes, and in the upper faces' areas */
  double *r_1, *ct; /* 1/r and cot θ */
  double xi, xf, dl_min;
  int nghost, np_int, np_tot, np_int_glob, np_tot_glob;
  int lbeg, lend, beg, end, gbeg, gend, lbound, rbound;
  int nproc, rank_coord, uniform, level;
} HalfmoonAxis;

#ifdef HALFMOON_GRID_OF_AXES
typedef HalfmoonAxis Grid;
#else
/* Each member has one entry for each direction. `_glob` marks those of the whole domain. */
typedef struct Grid {
  double* x[3];   /* midpoints */
  double* xgc[3]; /* centroids */
  double* xl[3];  /* lower edges */
  double* xr[3];  /* upper edges */
  double* dx[3];
  double* inv_dx[3];
  double* x_glob[3];
  double* xl_glob[3];
  double* xr_glob[3];
  double* dx_glob[3];
  double xbeg[3], xend[3];
  double xbeg_glob[3], xend_glob[3];
  double*** dV;
  double*** A[3]; /* areas of the upper faces */
  int nghost[3];
  int np_int[3], np_tot[3]; /* cells without and with ghosts */
  int np_int_glob[3], np_tot_glob[3];
  int lbeg[3], lend[3];     /* this rank's first and last cell, in its own indices */
  int beg[3], end[3];       /* the same in the indices of the whole domain */
  int gbeg[3], gend[3];     /* the domain's first and last cell */
  int lbound[3], rbound[3]; /* the boundary keyword, or 0 where another rank follows */
  int nproc[3], rank_coord[3];
  double* inv_dxi[3];  /* 1 over the distance to the next midpoint */
  double *s, *sp, *dmu; /* |sin θ| at the midpoints and upper faces, and |Δ cos θ| */
  double dl_min[3];    /* the shortest cell */
  int uniform[3], level;
} Grid;
#endif

/* The bounds are inclusive, and may descend. */
typedef struct RBox {
  union { int ibeg, ib; };
  union { int iend, ie; };
  union { int jbeg, jb; };
  union { int jend, je; };
  union { int kbeg, kb; };
  union { int kend, ke; };
  int vpos;
  int di, dj, dk; /* 1 or -1, in IBOX_LOOP and its kin */
} RBox;

/* For SplitSource. With COOLING, lowering dt_cool limits the next step. */
typedef struct HalfmoonTimeStep {
  double dt_cool, cfl;
} HalfmoonTimeStep;

/* A line of cells along g_dir, for SoundSpeed2. */
typedef struct State {
  double** v;
  double* a2;
} State;

/* Accepted and without effect, since `halfmoon plot` draws the images. */
typedef struct Image {
  int slice_plane, logscale;
  double slice_coord, min, max;
  const char* colormap;
} Image;

typedef struct Runtime {
  char output_dir[4096], log_dir[4096];
  double cfl, cfl_max_var, tstop, first_dt;
  int npoint[3], user_var;
} Runtime;

#endif
