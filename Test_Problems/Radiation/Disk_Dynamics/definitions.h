#define  PHYSICS                        HD
#define  DIMENSIONS                     2
#define  GEOMETRY                       SPHERICAL
#define  BODY_FORCE                     POTENTIAL
#define  COOLING                        NO
#define  RECONSTRUCTION                 LINEAR
#define  TIME_STEPPING                  RK2
#define  NTRACER                        0
#define  USER_DEF_PARAMETERS            0
#define  EOS                            IDEAL

#define  RADIATION                      YES
#define  RADIATION_CLOSURE              HALF_MOMENT
#define  RADIATION_SPLIT_DIR            JDIR

#define  WELL_BALANCED                  YES
#define  LIMITER                        VANLEER_LIM
#define  UNIT_LENGTH                    1.49597892e13
#define  UNIT_DENSITY                   1.0e-12
#define  UNIT_VELOCITY                  1.0e5
