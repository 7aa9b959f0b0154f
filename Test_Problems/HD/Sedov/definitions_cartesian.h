#define  PHYSICS           HD
#define  DIMENSIONS        3
#define  GEOMETRY          CARTESIAN
#define  RECONSTRUCTION    LINEAR
#define  TIME_STEPPING     RK2
#define  EOS               IDEAL
#define  SHOCK_FLATTENING  MULTID
