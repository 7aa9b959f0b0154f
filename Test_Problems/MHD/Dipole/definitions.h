#define  PHYSICS                  MHD
#define  DIMENSIONS               2
#define  GEOMETRY                 SPHERICAL
#define  LIMITER                  MC_LIM
#define  BACKGROUND_FIELD         YES
#define  ASSIGN_VECTOR_POTENTIAL  YES
#define  IS_SPLIT                 1
