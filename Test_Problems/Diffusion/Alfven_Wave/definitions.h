#define  PHYSICS                  MHD
#define  DIMENSIONS               1
#define  GEOMETRY                 CARTESIAN
#define  LIMITER                  MC_LIM
#define  RESISTIVITY              EXPLICIT
#define  CT_EMF_AVERAGE           CT_CONTACT
#define  ASSIGN_VECTOR_POTENTIAL  YES
#define  IS_SPLIT                 0
