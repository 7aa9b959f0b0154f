// The one header that a problem's init.cpp includes.
#pragma once

#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "Problem/problem.hpp"
