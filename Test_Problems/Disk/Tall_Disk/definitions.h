#define  PHYSICS                        HD
#define  DIMENSIONS                     2
#define  GEOMETRY                       SPHERICAL
#define  BODY_FORCE                     POTENTIAL
#define  EOS                            IDEAL
#define  WELL_BALANCED                  YES

#define  ISOTHERMAL_GAS                 0
