// The C side of the adapter, without the macros of pluto.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>

extern "C" {
#include "Pluto/c/library.h"
#include "Pluto/c/user_code.h"
}

namespace halfmoon::pluto {

using UserCode = HalfmoonUserCode;
using Variables = HalfmoonVariables;

/// Problems write beyond NVAR in the array that they are given, so it is this long.
inline constexpr int point_slots = 256;

}  // namespace halfmoon::pluto
