#define  PHYSICS                        HD
#define  DIMENSIONS                     2
#define  GEOMETRY                       CARTESIAN
#define  RECONSTRUCTION                 LINEAR
#define  TIME_STEPPING                  RK2
#define  EOS                            IDEAL

#define  RADIATION                      YES
#define  RADIATION_CLOSURE              M1

#define  LIMITER                        VANLEER_LIM
#define  UNIT_LENGTH                    1.0
#define  UNIT_DENSITY                   1.0
#define  UNIT_VELOCITY                  1.0
