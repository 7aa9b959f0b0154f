#include "Driver/machine.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "Core/text.hpp"

namespace halfmoon {
namespace {

std::string text_or_nothing(const std::string& path) {
  return access(path.c_str(), R_OK) == 0 ? read_file(path) : "";
}

/// Batch systems and containers limit memory through the control group or one of its parents.
double control_group_limit() {
  double limit = INFINITY;
  for (const std::string& line : decode_lines(text_or_nothing("/proc/self/cgroup"))) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::string group = line.substr(line.rfind(':') + 1) + "/"; group.starts_with('/');) {
      group.resize(group.rfind('/'));
      const std::string text = text_or_nothing(
          unified ? fmt::format("/sys/fs/cgroup{}/memory.max", group)
                  : fmt::format("/sys/fs/cgroup/memory{}/memory.limit_in_bytes", group));
      limit = std::min(limit, parse_number(text.substr(0, text.find('\n'))).value_or(INFINITY));
    }
  }
  return limit;
}

}  // namespace

double machine_memory() {
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(physical, control_group_limit());
}

double process_limit() {
  rlimit limit{};
  const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return limited ? static_cast<double>(limit.rlim_cur) : INFINITY;
}

}  // namespace halfmoon
