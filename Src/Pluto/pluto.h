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

#include <definitions.h>

#include "c/defaults.h"

#include "c/fargo.h"
#include "c/macros.h"
#include "c/refusals.h"
#include "c/variables.h"

#endif
