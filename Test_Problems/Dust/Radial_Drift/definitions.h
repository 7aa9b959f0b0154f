/* The [Disk] section of pluto.ini chooses the rest. */
#define DUST_FLUID YES
