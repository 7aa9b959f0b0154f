/* The one header of a problem in PLUTO's style. Doc/coming-from-pluto.md lists what it offers. */
#ifndef HALFMOON_PLUTO_H
#define HALFMOON_PLUTO_H

/* Declarations come first, since the labels of definitions.h are macros of any name. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef PARALLEL
#include "c/collectives.h"
#endif

#include "c/hooks.h"
#include "c/library.h"
#include "c/words.h"

/* A folder may have its own function or macro for one of these names. It then hides ours. */
#define HALFMOON_HIDE_NAMES
#include <halfmoon_folder.h>
#undef HALFMOON_HIDE_NAMES
#include "c/extra_macros.h"
#include "c/extras.h"
#define HALFMOON_RESTORE_NAMES
#include <halfmoon_folder.h>
#undef HALFMOON_RESTORE_NAMES

#include <definitions.h>

#include "c/defaults.h"

#include "c/fargo.h"
#include "c/macros.h"
#include "c/refusals.h"
#include "c/variables.h"

#include "c/older.h"

#define HALFMOON_DECLARE_NAMES
#include <halfmoon_folder.h>
#undef HALFMOON_DECLARE_NAMES

#endif
