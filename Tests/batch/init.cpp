// A smooth state without symmetry on any grid from 1 to 2, for the tests of input, output and
// restarts. The environment can order an accident: ACCIDENT names it, and it strikes at step
// ACCIDENT_STEP (before the program starts if that is -1), after ACCIDENT_DELAY writes and renames.
#include <fcntl.h>
#include <linux/capability.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string_view>

#include "halfmoon.hpp"

namespace {

bool accident_is(std::string_view name) {
  const char* accident = std::getenv("ACCIDENT");
  return accident != nullptr && name == accident;
}

long number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::strtol(text, nullptr, 10) : 0;
}

bool struck = false;
long operations = 0;

bool operation_fails(std::string_view accident) {
  return struck && accident_is(accident) && operations++ >= number_in("ACCIDENT_DELAY");
}

/// Without its capabilities, root must respect permissions like anyone else.
bool lock_folder() {
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, 2> none{};
  return chmod(".", 0555) == 0 && syscall(SYS_capset, &header, none.data()) == 0;
}

const bool locked_at_start = accident_is("lock") && number_in("ACCIDENT_STEP") < 0 && lock_folder();

void print_memory() { std::cout << std::ifstream("/proc/self/status").rdbuf(); }

void strike(const halfmoon::Solution& solution) {
  struck = true;
  const rlimit small{4096, 4096};
  if (accident_is("quota")) setrlimit(RLIMIT_FSIZE, &small);
  if (accident_is("quota elsewhere") && !solution.is_writer()) setrlimit(RLIMIT_FSIZE, &small);
  if (accident_is("lock")) lock_folder();
  // Signals go to the other ranks only, if there are any, so that the first must be told.
  const bool alone = solution.maximum([&](auto&) { return solution.is_writer() ? 0 : 1; }) == 0;
  if (accident_is("SIGTERM") && (alone || !solution.is_writer())) std::raise(SIGTERM);
  if (accident_is("SIGUSR1") && (alone || !solution.is_writer())) std::raise(SIGUSR1);
  if (accident_is("analysis throws") && !solution.is_writer()) {
    throw halfmoon::Error("the hook gave up");
  }
  if (accident_is("stop file") && solution.is_writer()) close(creat("stop", 0644));
  if (accident_is("stop file") || accident_is("nap")) usleep(1000 * number_in("ACCIDENT_DELAY"));
}

}  // namespace

// These two take the place of the C library's.
ssize_t faulty_write(int file, const void* bytes, size_t count, off_t offset) asm("pwrite");
int faulty_rename(const char* from, const char* to) asm("rename");

ssize_t faulty_write(int file, const void* bytes, size_t count, off_t offset) {
  if (operation_fails("full disk")) {
    errno = ENOSPC;
    return -1;
  }
  const bool killed = operation_fails("kill");
  const ssize_t written = syscall(SYS_pwrite64, file, bytes, killed ? count / 2 : count, offset);
  if (killed) std::raise(SIGKILL);
  return written;
}

int faulty_rename(const char* from, const char* to) {
  if (operation_fails("kill")) std::raise(SIGKILL);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

void halfmoon::setup(Problem& problem) {
  const double amplitude = problem.parameter("AMPLITUDE");
  problem.initial = [=](Position x) {
    const auto wave = [&](double phase) {
      constexpr double k = 2 * std::numbers::pi;
      return amplitude * std::sin(5 * x.x1 + phase) * std::cos(k * x.x2 + 2 * phase) *
             (1 + 0.5 * std::sin(k * x.x3 + 3 * phase));
    };
    return Gas{.rho = 1 + wave(0),
               .v = {wave(1), wave(2), wave(3)},
               .prs = 1 + wave(4),
               .B = {0, 0.1, 0.2},
               .A = {0.1 * wave(5), 0.1 * wave(6), 0.1 * wave(7)},
               .tracers = {0.5 + wave(8)}};
  };
  problem.boundary = [](const Ghost& /*ghost*/, const Gas& inside) { return inside; };
  problem.radiation_boundary = [](const Ghost& /*ghost*/) { return inflow(lte(50)); };
  if (accident_is("memory report")) std::atexit(print_memory);
  problem.outputs["place"] = [](const Cell& cell) {
    return cell.x.x1 + 10 * cell.x.x2 + 100 * cell.x.x3;
  };
  if (accident_is("hook throws") || accident_is("hook poisons")) {
    problem.source = [](Position x, const Gas& /*gas*/, double /*time*/) {
      const bool here = struck && x.x2 > 1.6;
      if (here && accident_is("hook throws")) throw Error("the hook gave up");
      return Source{.energy = here ? NAN : 0};
    };
  }
  if (accident_is("opacity throws")) {
    problem.opacity = [calls = 0](const OpacityQuery& cell) mutable {
      if (cell.x.x2 > 1.6 && ++calls > 2000) throw Error("the hook gave up");
      return Opacity{.absorption = 1};
    };
  }
  problem.analysis = [](const Solution& solution) {
    if (solution.is_writer())
      std::printf("analysis at step %lld\n", static_cast<long long>(solution.step()));
    if (solution.step() == number_in("ACCIDENT_STEP")) strike(solution);
  };
}
