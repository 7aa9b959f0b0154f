// Linked with each init.c in place of an init.cpp. It is not part of the library, so that a native
// problem without a `setup` is told just that.
#include "Driver/program.hpp"
#include "Pluto/adapter.hpp"

namespace halfmoon {

void attach(RunView& view) { pluto::attach(*halfmoon_user_code(), view); }
Dialect dialect() { return {true, static_cast<FargoForm>(halfmoon_user_code()->fargo)}; }
void setup(Problem& problem) { pluto::setup(problem); }

}  // namespace halfmoon
