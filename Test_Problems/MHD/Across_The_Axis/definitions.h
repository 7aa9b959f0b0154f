#define  PHYSICS                  MHD
#define  DIMENSIONS               2
#define  GEOMETRY                 POLAR
#define  LIMITER                  MC_LIM
#define  RING_AVERAGE             16
#define  ASSIGN_VECTOR_POTENTIAL  YES
