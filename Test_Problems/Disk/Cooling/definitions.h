#define  PHYSICS                        HD
#define  DIMENSIONS                     1
#define  GEOMETRY                       POLAR
#define  EOS                            IDEAL
#define  LIMITER                        MC_LIM
