// The C side of the adapter, without the macros of pluto.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>

extern "C" {
#include "Pluto/c/extras.h"
#include "Pluto/c/library.h"
#include "Pluto/c/user_code.h"
}

/// For what c/extras.h declares, which a folder may define itself.
#define HALFMOON_REPLACEABLE [[gnu::weak]]

namespace halfmoon::pluto {

using UserCode = HalfmoonUserCode;
using Variables = HalfmoonVariables;

/// Problems write beyond NVAR in the array that they are given, so it is this long.
inline constexpr int point_slots = 256;
/// X1_BEG. The other sides follow it.
inline constexpr int first_side_word = 101;

}  // namespace halfmoon::pluto
