#define  PHYSICS                  MHD
#define  DIMENSIONS               2
#define  GEOMETRY                 CARTESIAN
#define  THERMAL_CONDUCTION       EXPLICIT
#define  ASSIGN_VECTOR_POTENTIAL  YES
#define  IS_POLAR                 0
