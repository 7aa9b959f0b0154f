#define  PHYSICS     HD
#define  DIMENSIONS  1
#define  GEOMETRY    CARTESIAN
#define  EOS         ISOTHERMAL
#define  LIMITER     MC_LIM
#define  DUST_FLUID  YES
#define  IS_IDEAL    0
