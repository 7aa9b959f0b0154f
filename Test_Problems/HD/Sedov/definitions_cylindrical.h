#define  PHYSICS           HD
#define  DIMENSIONS        2
#define  GEOMETRY          CYLINDRICAL
#define  RECONSTRUCTION    LINEAR
#define  TIME_STEPPING     RK2
#define  EOS               IDEAL
#define  SHOCK_FLATTENING  MULTID
