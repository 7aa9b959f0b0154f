/* The [Disk] section of pluto.ini chooses the rest. */
#define RECONSTRUCTION PARABOLIC
