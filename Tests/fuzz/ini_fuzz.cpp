// A libFuzzer target: any pluto.ini and definitions.h are either understood or refused.
// An input is the text of pluto.ini, then optionally "@@" and the text of definitions.h.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <functional>

#include "Core/config.hpp"
#include "Core/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  const std::size_t split = text.find("@@");
  halfmoon::InputFiles files;
  files.ini = text.substr(0, split);
  files.definitions = split != std::string::npos
                          ? text.substr(split + 2)
                          : "#define PHYSICS HD\n#define DIMENSIONS 2\n#define GEOMETRY SPHERICAL\n"
                            "#define EOS IDEAL\n#define RADIATION YES\n";
  try {
    const halfmoon::Config config = halfmoon::read_setup(files, {{"M1", 0, true, false, true},
                                                                 {"HALF_MOMENT", 1, false, true},
                                                                 {"QUADRANT", 2},
                                                                 {"OCTANT", 3}})
                                        .config;
    for (const std::vector<double>& edges : config.grid.edges) {
      const bool rising =
          std::ranges::adjacent_find(edges, std::not_fn(std::less())) == edges.end();
      if (edges.size() < 2 || !rising) std::abort();
    }
    if (!(config.scheme.cfl > 0 && config.time.first_dt > 0)) std::abort();
  } catch (const halfmoon::Error&) {
    return 0;
  }
  return 0;
}
