// The ways to ask a run to stop: SIGTERM, SIGUSR1, a file named `stop`, and a wall-clock limit.
#pragma once

#include <optional>
#include <string>

namespace halfmoon {

/// Seconds on a clock that never jumps.
double wall_clock();

/// From now on the signals are remembered instead of ending the program.
void catch_signals();

struct StopRequest {
  std::string cause;
  bool by_user = false;  ///< rather than by the batch system, which will want to resume the run
};

class StopRequests {
 public:
  /// `start` is the `wall_clock` at which the program began.
  StopRequests(std::string folder, double start, std::optional<double> limit)
      : folder_(std::move(folder)), start_(start), limit_(limit) {}

  /// Collective: all ranks get the same answer. A stop file is removed once it is seen.
  std::optional<StopRequest> poll();
  /// Seconds from the start to the last `poll`, the same on all ranks.
  double elapsed() const { return elapsed_; }

 private:
  bool take_stop_file() const;

  std::string folder_;
  double start_;
  std::optional<double> limit_;
  double elapsed_ = 0;
  double longest_gap_ = 0;
  double next_look_ = 0;
};

}  // namespace halfmoon
