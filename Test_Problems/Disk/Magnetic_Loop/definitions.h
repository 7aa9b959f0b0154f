#define  PHYSICS                        MHD
#define  DIMENSIONS                     2
#define  GEOMETRY                       POLAR
#define  BODY_FORCE                     POTENTIAL
#define  EOS                            IDEAL
#define  LIMITER                        MC_LIM
#define  DIVB_CONTROL                   CONSTRAINED_TRANSPORT
#define  CT_EMF_AVERAGE                 CT_CONTACT
#define  ASSIGN_VECTOR_POTENTIAL        YES
#define  WELL_BALANCED                  YES
#define  ORBITAL_ADVECTION              YES

#define  IS_SPHERICAL                   0
