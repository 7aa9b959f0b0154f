#define  PHYSICS        HD
#define  DIMENSIONS     1
#define  GEOMETRY       CARTESIAN
#define  EOS            ISOTHERMAL
#define  BODY_FORCE     POTENTIAL
#define  WELL_BALANCED  YES
#define  DUST_FLUID     YES
