#define  PHYSICS         HD
#define  DIMENSIONS      1
#define  GEOMETRY        CARTESIAN
#define  LIMITER         MC_LIM
#define  ENTROPY_SWITCH  SELECTIVE
