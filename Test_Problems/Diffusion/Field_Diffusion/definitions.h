#define  PHYSICS                  MHD
#define  DIMENSIONS               2
#define  GEOMETRY                 CARTESIAN
#define  RESISTIVITY              EXPLICIT
#define  CT_EMF_AVERAGE           CT_CONTACT
#define  ASSIGN_VECTOR_POTENTIAL  YES
#define  GRID_KIND                0  /* Cartesian, cylindrical, polar or spherical */
