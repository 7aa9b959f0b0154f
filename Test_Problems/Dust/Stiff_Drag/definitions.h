#define  PHYSICS     HD
#define  DIMENSIONS  1
#define  GEOMETRY    CARTESIAN
#define  EOS         IDEAL
#define  LIMITER     MC_LIM
#define  DUST_FLUID  YES
#define  BODY_FORCE  VECTOR
