/* The [Disk] section of pluto.ini chooses the equations and the method. */
#define IS_FLAT 1
