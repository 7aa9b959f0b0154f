#define  PHYSICS     HD
#define  DIMENSIONS  2
#define  GEOMETRY    CARTESIAN
#define  EOS         ISOTHERMAL
#define  LIMITER     MC_LIM
#define  DUST_FLUID  YES
#define  BODY_FORCE  VECTOR
