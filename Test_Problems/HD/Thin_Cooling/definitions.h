#define  PHYSICS        HD
#define  DIMENSIONS     1
#define  GEOMETRY       CARTESIAN
#define  LIMITER        MC_LIM
#define  COOLING        TABULATED
#define  UNIT_DENSITY   1.e-24
#define  UNIT_LENGTH    1.e18
#define  UNIT_VELOCITY  1.e7
