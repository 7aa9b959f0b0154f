/* The forms of PLUTO 4.0 to 4.3, where they differ from those of 4.4. */
#ifndef HALFMOON_PLUTO_OLDER_H
#define HALFMOON_PLUTO_OLDER_H

/* Vectors now have three components, whatever COMPONENTS says. */
#define D_EXPAND DIM_EXPAND
#define D_SELECT DIM_SELECT
#define VAR_LOOP NVAR_LOOP
#if COMPONENTS == 1
#define EXPAND(a, b, c) a
#elif COMPONENTS == 2
#define EXPAND(a, b, c) a b
#else
#define EXPAND(a, b, c) a b c
#endif

#define ChangeDumpVar ChangeOutputVar
#define SetDumpVar SetOutputVar
#define eta_visc_func Visc_nu

/* Later versions have more arguments. */
#define HALFMOON_FIRST_2(a, b, ...) a, b
#define HALFMOON_FIRST_3(a, b, c, ...) a, b, c
#define HALFMOON_FIRST_4(a, b, c, d, ...) a, b, c, d
#define HALFMOON_FIRST_5(a, b, c, d, e, ...) a, b, c, d, e
#define PrimToCons3D(...) PrimToCons3D(HALFMOON_FIRST_3(__VA_ARGS__, 0))
#define ConsToPrim3D(...) ConsToPrim3D(HALFMOON_FIRST_4(__VA_ARGS__, 0))
#define InputDataOpen(...) InputDataOpen(HALFMOON_FIRST_5(__VA_ARGS__, CENTER, 0))

/* Up to 4.2 there is one set of input data, which goes straight into `v`. */
#ifdef HALFMOON_OLD_INPUT_DATA
#define InputDataSet halfmoon_input_set
#define InputDataRead(...) halfmoon_input_read(HALFMOON_FIRST_2(__VA_ARGS__, "", 0))
#define InputDataInterpolate halfmoon_input_interpolate
#define InputDataFree halfmoon_input_free
#endif

#ifdef HALFMOON_INDEX_POINTERS
#define g_i (&g_i)
#define g_j (&g_j)
#define g_k (&g_k)
#endif

#endif
