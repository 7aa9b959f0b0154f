#define  PHYSICS     HD
#define  DIMENSIONS  1
#define  GEOMETRY    CARTESIAN
#define  EOS         ISOTHERMAL
#define  DUST_FLUID  YES
