// A key without its hook is an error, and so is a hook without its key.
#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

void require_pair(bool has_setting, const char* setting, bool has_hook, const char* hook);
/// All that a step needs.
void require_hooks(const Model& model);

}  // namespace halfmoon::fluid
