#include "Driver/stop_requests.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <ctime>

#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

/// Looking for a file at every step would load a cluster's metadata server.
constexpr double seconds_between_looks = 0.2;

// NOLINTNEXTLINE(*-non-const-global-variables): a signal handler can reach nothing else.
volatile std::sig_atomic_t caught_signal = 0;

void remember_signal(int number) { caught_signal = number; }

}  // namespace

double wall_clock() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = remember_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGUSR1, &action, nullptr);
  // A file-size limit then makes the write fail, which can be reported.
  action.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &action, nullptr);
}

bool StopRequests::take_stop_file() const {
  return unlink((folder_ + "/stop").c_str()) == 0 || unlink("stop") == 0;
}

std::optional<StopRequest> StopRequests::poll() {
  const double now = wall_clock() - start_;
  const bool looks = parallel::rank() == 0 && now >= next_look_;
  if (looks) next_look_ = now + seconds_between_looks;
  std::array<double, 3> news{now, static_cast<double>(caught_signal),
                             looks && take_stop_file() ? 1.0 : 0.0};
  parallel::max_in_place(news);
  const auto [elapsed, signal, stop_file] = news;

  if (elapsed_ > 0) longest_gap_ = std::max(longest_gap_, elapsed - elapsed_);
  elapsed_ = elapsed;
  if (stop_file > 0) return StopRequest{"the stop file", true};
  if (signal > 0) return StopRequest{signal == SIGTERM ? "SIGTERM" : "SIGUSR1"};
  // The slowest step with its outputs may come again, and a checkpoint must fit after it.
  if (limit_ && elapsed + 2 * longest_gap_ >= *limit_) return StopRequest{"the wall-clock limit"};
  return {};
}

}  // namespace halfmoon
