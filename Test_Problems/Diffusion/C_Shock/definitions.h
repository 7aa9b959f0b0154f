#define  PHYSICS              MHD
#define  DIMENSIONS           1
#define  GEOMETRY             CARTESIAN
#define  EOS                  ISOTHERMAL
#define  AMBIPOLAR_DIFFUSION  RK_LEGENDRE
