/* A helper file that nothing names but the call in init.c. */
#include "pluto.h"

double ReadPressure(void) {
  double pressure = 0;
  FILE *file = fopen("pressure.txt", "r");
  if (file == NULL || fscanf(file, "%lf", &pressure) != 1) QUIT_PLUTO(1)
  fclose(file);
  return pressure;
}
