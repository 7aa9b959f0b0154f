// Joins the settings about disks with the problem's own code, whose hooks have the last word.
#pragma once

#include "Core/config.hpp"
#include "Problem/problem.hpp"

namespace halfmoon {

/// Before the problem's `setup`: sets the hooks that the input stands for.
void offer_disk_hooks(Problem& problem);

/// After it: lets the hooks that it has set replace settings, and refuses those that cannot act.
void adopt_disk_hooks(Setup& setup, Problem& problem);

}  // namespace halfmoon
