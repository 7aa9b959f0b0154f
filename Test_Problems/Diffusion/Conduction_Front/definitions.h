#define  PHYSICS             HD
#define  DIMENSIONS          1
#define  GEOMETRY            CARTESIAN
#define  THERMAL_CONDUCTION  RK_LEGENDRE
