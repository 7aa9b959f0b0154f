#include <mpi.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "Driver/ranks.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

constexpr double seconds_for_all_to_fail = 3;
constexpr double seconds_for_a_message = 1;

template <class Happened>
bool happens_within(double seconds, Happened happened) {
  const double deadline = MPI_Wtime() + seconds;
  for (int flag = 0; MPI_Wtime() < deadline; usleep(1000)) {
    happened(&flag);
    if (flag != 0) return true;
  }
  return false;
}

}  // namespace

/// A communicator of its own, since the healthy ranks may be inside any call on the main one.
struct Ranks::Channel {
  MPI_Comm communicator = MPI_COMM_NULL;
};

Ranks::Ranks() : channel_(std::make_unique<Channel>()) {
  MPI_Comm_dup(MPI_COMM_WORLD, &channel_->communicator);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &on_this_machine_);
  MPI_Comm_free(&machine);
}

Ranks::~Ranks() { MPI_Comm_free(&channel_->communicator); }

// NOLINTBEGIN(*MPI-Checker): the requests are never waited for, since the peers may be gone.
bool Ranks::all_have_failed() const {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(channel_->communicator, &request);
  return happens_within(seconds_for_all_to_fail,
                        [&](int* done) { MPI_Test(&request, done, MPI_STATUS_IGNORE); });
}

void Ranks::abort(const std::function<void()>& report) const {
  static_cast<void>(std::fflush(nullptr));
  MPI_Comm channel = channel_->communicator;
  MPI_Request request = MPI_REQUEST_NULL;
  for (int higher = parallel::rank() + 1; higher < parallel::size(); ++higher) {
    MPI_Isend(nullptr, 0, MPI_BYTE, higher, 0, channel, &request);
  }
  const bool lower_rank_reports = happens_within(seconds_for_a_message, [&](int* found) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, channel, found, MPI_STATUS_IGNORE);
  });
  if (lower_rank_reports) {
    sleep(10);
  } else {
    report();
  }
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  std::_Exit(EXIT_FAILURE);
}
// NOLINTEND(*MPI-Checker)

}  // namespace halfmoon
