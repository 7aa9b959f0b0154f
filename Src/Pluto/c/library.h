/* The globals and functions that the adapter defines for a problem's code. */
#ifndef HALFMOON_PLUTO_LIBRARY_H
#define HALFMOON_PLUTO_LIBRARY_H

#include <stddef.h>
#include <stdio.h>

#include "types.h"

/* For the problem to read. */
extern long IBEG, IEND, JBEG, JEND, KBEG, KEND;
extern long NX1, NX2, NX3, NX1_TOT, NX2_TOT, NX3_TOT, NMAX_POINT;
extern int prank, g_nprocs;
extern int g_dir, g_i, g_j, g_k;
extern long g_stepNumber;
extern double g_time, g_dt;
extern double g_domBeg[3], g_domEnd[3];
extern double g_inputParam[1000];

/* For the problem to set. */
extern double g_gamma, g_isoSoundSpeed, g_OmegaZ;
extern double g_smallDensity, g_smallPressure;
extern double g_absorptionCoeff, g_scatteringCoeff;
extern double g_radiationConst, g_idealGasConst, g_radC, g_reducedC;
extern double g_minCoolingTemp, g_maxCoolingRate;

void print(const char* format, ...);
void print1(const char* format, ...); /* from PLUTO 4.0 to 4.2: on the first rank alone */
void printLog(const char* format, ...);
Runtime* RuntimeGet(void);

double*** GetUserVar(const char* name);
int SetOutputVar(const char* name, int format, int on);
Image* GetImage(const char* name);

void RBoxDefine(int ibeg, int iend, int jbeg, int jend, int kbeg, int kend, int vpos, RBox* box);
void PrimToCons3D(Data_Arr V, Data_Arr U, RBox* box);
int ConsToPrim3D(Data_Arr U, Data_Arr V, void* flag, RBox* box);

double** FARGO_Velocity(void);
double** FARGO_GetVelocity(void); /* up to PLUTO 4.3 */
void FARGO_ComputeTotalVelocity(const Data* d, double*** total, Grid* grid);
void FARGO_ComputeResidualVelocity(const Data* d, double*** residual, Grid* grid);

double GetTemperature(double rho, double prs);
double Blackbody(double temperature);

int InputDataOpen(const char* data, const char* grid, const char* endian, long offset, int vpos);
double InputDataInterpolate(int id, double x1, double x2, double x3);
void InputDataGridSize(int id, int* size);
void InputDataClose(int id);

void RandomSeed(long seed, long offset);
double RandomNumber(double low, double high);
double GaussianRandomNumber(double mean, double deviation);
double BesselJ0(double x);
double BesselJ1(double x);

void VectorCartesianComponents(double* v, double x1, double x2, double x3);
void RotateSet(int jshift_x, int jshift_y, int kshift_x, int kshift_z);
void RotateVector(double* v, int sense);

void FreeArray1D(void* array);
void FreeArray2D(void* array);
void FreeArray3D(void* array);
void FreeArray4D(void* array);

/* What macros stand for. */
void* halfmoon_array(size_t element, int rank, const long* extents);
FILE* halfmoon_fopen(const char* path, const char* mode);
int halfmoon_stage(void);
void halfmoon_quit(int status, const char* file, int line) __attribute__((noreturn));
void halfmoon_exit(int status, const char* file, int line) __attribute__((noreturn));
void halfmoon_stop_if_any_failed(void);
void halfmoon_input_set(const char* grid, const int* variables);
void halfmoon_input_read(const char* data, const char* endian);
void halfmoon_input_interpolate(double* v, double x1, double x2, double x3);
void halfmoon_input_free(void);
void* halfmoon_array_box(size_t element, const long* bounds);
void halfmoon_cool(double dt, HalfmoonTimeStep* limits);

#endif
