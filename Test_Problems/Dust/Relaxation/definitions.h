#define  PHYSICS            HD
#define  DIMENSIONS         1
#define  GEOMETRY           CARTESIAN
#define  EOS                IDEAL
#define  RADIATION          YES
#define  RADIATION_CLOSURE  HALF_MOMENT

#define  UNIT_DENSITY       1.0
#define  UNIT_LENGTH        1.0
#define  UNIT_VELOCITY      1.0
