/* Rarer types, globals and functions. A folder's own name hides any of them. Those that return a
   status give 0 for success. */
#ifndef HALFMOON_PLUTO_EXTRAS_H
#define HALFMOON_PLUTO_EXTRAS_H

#include <stdio.h>

#include "types.h"

typedef double real;
typedef HalfmoonTimeStep timeStep;
typedef HalfmoonTimeStep Time_Step;

typedef struct HalfmoonIntList {
  int indx[2048], nvar, i;
} intList;

/* f[j][i] holds at x[i] and y[j], which are evenly spaced in their logarithms. */
typedef struct HalfmoonTable2D {
  int nx, ny;
  double *x, *y, **f;
} Table2D;

extern double g_unitDensity, g_unitLength, g_unitVelocity; /* PLUTO 4.0 */
extern double gCooling_x1, gCooling_x2, gCooling_x3;       /* the cell, in Radiat */
extern double g_maxMach;                                   /* on this rank */
extern double glm_ch;                                      /* this and the next stay 0 */
extern int g_maxRiemannIter, g_maxRootIter;
extern long g_usedMemory;
extern int SZ, SZ_float, SZ_char, SZ_stagx, SZ_stagy, SZ_stagz;

/* Fields */
void Boundary(const Data* d, int direction, Grid* grid);
void OutflowBoundary(double*** q, RBox* box, int side);
void PeriodicBoundary(double*** q, RBox* box, int side);
void ReflectiveBoundary(double*** q, int sign, int staggered, RBox* box, int side);
void PolarAxisBoundary(const Data* d, RBox* box, int side);
void PrimToConsLoc(double* v, double* u);
int ConsToPrimLoc(double* u, double* v, void* flag);
void RBoxEnlarge(RBox* box, int di, int dj, int dk);
void RBoxCopy(RBox* box, Data_Arr to, Data_Arr from, int count, int order);
double Length_1(int i, int j, int k, Grid* grid);
double Length_2(int i, int j, int k, Grid* grid);
double Length_3(int i, int j, int k, Grid* grid);
double* GetInverse_dl(const Grid* grid);
void Enthalpy(double** v, double* h, int beg, int end);
void Entropy(double** v, double* s, int beg, int end);
void halfmoon_check_finite(double** u, int beg, int end, const char* file, int line);

/* The run */
void GetCGSUnits(double* units);
char* VarName(int variable, int mode);
int GetOutputVarNames(int format, char** names);
char* GetOutputDir(void);
int GetNghost(void);
void GetNeighbourRanks(Grid* grid, int** ranks);
int ParamFileRead(const char* path);
int ParamExist(const char* key);
char* ParamFileGet(const char* key, int word);
int ParamFileHasBoth(const char* key, const char* word);

/* The log */
void LogFileFlush(void);
char* IndentString(void);
void Where(int i, Grid* grid);
void Trace(double x);
void Show(double** a, int i);
void ShowState(double* v, int mode);
void ShowVector(double* v, int n);
void ShowMatrix(double** a, int n, double eps);
void RBoxShow(RBox* box);
void ShowUnits(void);

/* Files. The first five are collective, and for the interior cells of one array. */
FILE* FileOpen(const char* name, int layout, const char* mode);
void FileReadData(void* first, size_t size, int layout, FILE* file, int staggered, int swap);
void FileWriteData(void* first, size_t size, int layout, FILE* file, int staggered);
int FileClose(FILE* file, int layout);
int FileDelete(const char* name);
void FileWriteHeader(const char* text, const char* name, int mode);
void FileWriteArray(void* data, long offset, long count, size_t size, const char* name);
void WriteAsciiFile(const char* name, double* q, int n);
void PrintColumnLegend(char** names, int n, FILE* file);
void SwapEndian(void* value, int bytes);
int IsLittleEndian(void);

/* Lists and special functions */
double Median(double a, double b, double c);
void SortArray(double* x, int n);
void QuickSort(int* x, int first, int last);
int LocateIndex(double* x, int beg, int end, double value);
int StringArrayIndex(char** list, int n, const char* text);
double BesselI0(double x);
double BesselI1(double x);
double BesselK0(double x);
double BesselK1(double x);
double BesselKn(int n, double x);
double PowerLawRandomNumber(double low, double high, double index);
long SeedGenerator(long seed);

/* Roots */
int Brent(double (*f)(double, void*), void* data, double a, double b, double absolute, double relative, double* root);
int Ridder(double (*f)(double, void*), void* data, double a, double b, double absolute, double relative, double* root);
void Broyden(double* x, int n, int* failed, void (*f)(int, double*, double*));
int QuadraticSolve(double a, double b, double c, double* x);
int CubicSolve(double b, double c, double d, double* x);
int QuarticSolve(double b, double c, double d, double e, double* x);

/* Integrals */
void ODE_Solve(double* y, int n, double x0, double x1, double dx, void (*f)(double, double*, double*), int method);
double GaussQuadrature(double (*f)(double, void*), void* data, double a, double b, int panels, int points);
double GaussQuadrature2D(double (*f)(double, double), double x0, double x1, double y0, double y1, int points);
void GaussianWeights(double* x, double* w, int n);

/* Matrices */
int LUDecompose(double** a, int n, int* index, double* sign);
void LUBackSubst(double** a, int n, int* index, double* b);
void QRDecompose(double** a, int n, double* c, double* d, int* singular);
void QRSolve(double** a, int n, double* c, double* d, double* b);
void GaussianElimination(double** a, double* x, double* b, int n);
void MatrixInverse(double** a, double** inverse, int n);
void MatrixMultiply(double** a, double** b, double** product, int n);
void TridiagonalSolve(double* lower, double* diagonal, double* upper, double* b, double* y, int n);

/* Interpolation. A spline is a t³ + b t² + c t + d, with t from 0 to 1 in each interval. */
void SplineCoeffs(double* x, double* f, double first_slope, double last_slope, int n, double* a, double* b, double* c, double* d);
void MonotoneSplineCoeffs(double* x, double* f, double* slopes, int n, double* a, double* b, double* c, double* d);
void InitializeTable2D(Table2D* table, double x0, double x1, int nx, double y0, double y1, int ny);
void FinalizeTable2D(Table2D* table);
void WriteBinaryTable2D(const char* name, Table2D* table);
int Table2DInterpolate(Table2D* table, double x, double y, double* f);
int InverseLookupTable2D(Table2D* table, double y, double f, double* x);

#endif
