#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "Grid/communicator.hpp"

namespace halfmoon::parallel {
namespace {

bool running() {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started != 0 && finished == 0;
}

/// The launcher of another MPI starts copies that each think they are alone, and write the same
/// files.
void refuse_foreign_launcher() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* copies = std::getenv(variable);
    if (size() > 1 || copies == nullptr || std::strtol(copies, nullptr, 10) <= 1) continue;
    fmt::print(stderr,
               "! error: {} copies of this program were started, but they cannot reach each other. "
               "Use the launcher of the MPI that it was built with.\n",
               copies);
    MPI_Finalize();
    std::_Exit(EXIT_FAILURE);
  }
}

struct Connection {
  std::array<MPI_Comm, 2> channels{};
  std::function<void(const std::string&)> give_up;
  std::vector<MPI_Request> open_sends;
  double last_contact = 0;
  double longest_silence = 0;  ///< the longest that this rank has worked between two calls
};

Connection& connection() {
  static Connection state;
  return state;
}

MPI_Comm communicator(Channel channel) { return connection().channels[static_cast<int>(channel)]; }

/// The healthy ranks still do the work that a failed one skips, so it allows them time for that.
void wait_after_failure(std::span<MPI_Request> requests, const std::string& failure) {
  const double deadline = MPI_Wtime() + std::clamp(3 * connection().longest_silence, 5.0, 60.0);
  for (int done = 0; MPI_Wtime() < deadline; usleep(100)) {
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) return;
  }
  connection().give_up(failure);
}

void wait_for(std::span<MPI_Request> requests) {
  Connection& state = connection();
  state.longest_silence = std::max(state.longest_silence, MPI_Wtime() - state.last_contact);
  if (deferred_failure() && state.give_up) wait_after_failure(requests, *deferred_failure());
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  state.last_contact = MPI_Wtime();
}

void reduce(void* values, std::size_t count, MPI_Datatype type, MPI_Op operation,
            Channel channel = Channel::data) {
  if (size() == 1) return;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, values, static_cast<int>(count), type, operation,
                 communicator(channel), &request);
  wait_for({&request, 1});
}

/// MPI counts are 32-bit, so a long message goes in pieces, which arrive in order.
template <class Post>
void post_in_pieces(const Message& message, std::vector<MPI_Request>& requests, Post post) {
  constexpr std::size_t piece = std::size_t{1} << 27;
  for (std::size_t first = 0; first < message.data.size(); first += piece) {
    const auto count = static_cast<int>(std::min(piece, message.data.size() - first));
    post(message.data.data() + first, count, MPI_DOUBLE, message.peer, message.tag,
         communicator(Channel::data), &requests.emplace_back());
  }
}

}  // namespace

Session::Session(int& argc, char**& argv) {
  MPI_Init(&argc, &argv);
  refuse_foreign_launcher();
  for (MPI_Comm& channel : connection().channels) MPI_Comm_dup(MPI_COMM_WORLD, &channel);
  connection().last_contact = MPI_Wtime();
}

Session::~Session() {
  for (MPI_Comm& channel : connection().channels) MPI_Comm_free(&channel);
  MPI_Finalize();
}

void set_last_resort(std::function<void(const std::string&)> give_up) {
  connection().give_up = std::move(give_up);
}

int rank() {
  int rank = 0;
  if (running()) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int size() {
  int size = 1;
  if (running()) MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

void barrier() {
  if (size() > 1) MPI_Barrier(communicator(Channel::data));
}

void max_in_place(std::span<double> values, Channel channel) {
  reduce(values.data(), values.size(), MPI_DOUBLE, MPI_MAX, channel);
}

void sum_in_place(std::span<double> values) {
  reduce(values.data(), values.size(), MPI_DOUBLE, MPI_SUM);
}

double sum(double value) {
  reduce(&value, 1, MPI_DOUBLE, MPI_SUM);
  return value;
}

std::int64_t sum(std::int64_t value) {
  reduce(&value, 1, MPI_INT64_T, MPI_SUM);
  return value;
}

void broadcast(std::string& text, int root, Channel channel) {
  if (size() == 1) return;
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, root, communicator(channel));
  text.resize(length);
  MPI_Bcast(text.data(), static_cast<int>(length), MPI_CHAR, root, communicator(channel));
}

void broadcast(std::span<std::byte> bytes, int root) {
  constexpr std::size_t longest = std::size_t{1} << 30;
  for (std::size_t done = 0; size() > 1 && done < bytes.size(); done += longest) {
    MPI_Bcast(&bytes[done], static_cast<int>(std::min(longest, bytes.size() - done)), MPI_BYTE,
              root, communicator(Channel::data));
  }
}

void exchange(std::span<const Message> sends, std::span<const Message> receives) {
  if (sends.empty() && receives.empty()) return;
  std::vector<MPI_Request> requests;
  for (const Message& message : receives) post_in_pieces(message, requests, MPI_Irecv);
  for (const Message& message : sends) post_in_pieces(message, requests, MPI_Isend);
  wait_for(requests);
}

void start_send(const Message& message) {
  post_in_pieces(message, connection().open_sends, MPI_Isend);
}

void finish_sends() {
  std::vector<MPI_Request>& requests = connection().open_sends;
  if (!requests.empty()) wait_for(requests);
  requests.clear();
}

}  // namespace halfmoon::parallel
