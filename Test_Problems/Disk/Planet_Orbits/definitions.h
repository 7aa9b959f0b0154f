/* The [Disk] section of pluto.ini chooses everything. */
