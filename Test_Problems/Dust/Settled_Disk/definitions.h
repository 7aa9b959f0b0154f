/* The [Disk] section of pluto.ini chooses the equations and the method. */
