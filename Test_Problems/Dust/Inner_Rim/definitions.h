#define  PHYSICS            HD
#define  DIMENSIONS         2
#define  GEOMETRY           SPHERICAL
#define  EOS                IDEAL
#define  RADIATION          YES
#define  RADIATION_CLOSURE  QUADRANT

/* The au, the day and 1e-10 g/cm³. */
#define  UNIT_LENGTH        1.49597892e13
#define  UNIT_VELOCITY      (1.49597892e13 / 86400)
#define  UNIT_DENSITY       1e-10
