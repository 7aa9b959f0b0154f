#define  PHYSICS                        HD
#define  DIMENSIONS                     2
#define  GEOMETRY                       SPHERICAL
#define  BODY_FORCE                     (VECTOR+POTENTIAL)
#define  RECONSTRUCTION                 LINEAR
#define  TIME_STEPPING                  RK2
#define  EOS                            IDEAL
#define  VISCOSITY                      EXPLICIT
#define  INTERNAL_BOUNDARY              YES
#define  RADIATION                      YES

#define  UNIT_DENSITY                   1.0e-12
#define  UNIT_LENGTH                    CONST_au
#define  UNIT_VELOCITY                  1.0e5
