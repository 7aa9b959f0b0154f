/* The equations and the method. `halfmoon run -D KEY=VALUE` overrides a line. */
#define  PHYSICS              HD         /* or MHD */
#define  DIMENSIONS           2
#define  GEOMETRY             CARTESIAN  /* or CYLINDRICAL, POLAR, SPHERICAL */
#define  BODY_FORCE           NO         /* or POTENTIAL, VECTOR */
#define  EOS                  IDEAL      /* or ISOTHERMAL */
#define  RECONSTRUCTION       LINEAR     /* or FLAT, WENO3, LimO3, PARABOLIC */
#define  TIME_STEPPING        RK2        /* or EULER, RK3 */

#define  RADIATION            NO
#define  RADIATION_CLOSURE    M1         /* or HALF_MOMENT, QUADRANT, OCTANT */
#define  RADIATION_SPLIT_DIR  JDIR       /* the direction in which beams may cross */

/* The size of the code units in cgs. Radiation needs them; without it they only label plots. */
/* #define  UNIT_DENSITY      1.0e-10 */
/* #define  UNIT_LENGTH       CONST_au */
/* #define  UNIT_VELOCITY     1.0e5 */
