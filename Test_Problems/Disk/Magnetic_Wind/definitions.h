/* The [Disk] section of pluto.ini chooses the rest. */
#define  PHYSICS                  MHD
#define  RESISTIVITY              RK_LEGENDRE
#define  AMBIPOLAR_DIFFUSION      RK_LEGENDRE
#define  ASSIGN_VECTOR_POTENTIAL  YES
#define  CT_EMF_AVERAGE           UCT_HLL
#define  INTERNAL_BOUNDARY        YES
