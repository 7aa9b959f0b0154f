/* The [Disk] section of pluto.ini chooses the equations and the method. A line here replaces its
   choice, as these would: */

/* #define  RECONSTRUCTION  PARABOLIC */
/* #define  NTRACER         1 */
