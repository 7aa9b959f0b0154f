#include <mpi.h>

#include <algorithm>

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

void reduce(void* values, std::size_t count, MPI_Datatype type, MPI_Op operation) {
  if (size() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), type, operation, MPI_COMM_WORLD);
}

/// MPI counts are 32-bit, so a long message goes in pieces, which arrive in order.
template <class Post>
void post_in_pieces(const Message& message, std::vector<MPI_Request>& requests, Post post) {
  constexpr std::size_t piece = std::size_t{1} << 27;
  for (std::size_t first = 0; first < message.data.size(); first += piece) {
    const auto count = static_cast<int>(std::min(piece, message.data.size() - first));
    post(message.data.data() + first, count, MPI_DOUBLE, message.peer, message.tag, MPI_COMM_WORLD,
         &requests.emplace_back());
  }
}

}  // namespace

Session::Session(int& argc, char**& argv) { MPI_Init(&argc, &argv); }
Session::~Session() { MPI_Finalize(); }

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
  if (size() > 1) MPI_Barrier(MPI_COMM_WORLD);
}

void max_in_place(std::span<double> values) {
  reduce(values.data(), values.size(), MPI_DOUBLE, MPI_MAX);
}

double sum(double value) {
  reduce(&value, 1, MPI_DOUBLE, MPI_SUM);
  return value;
}

std::int64_t sum(std::int64_t value) {
  reduce(&value, 1, MPI_INT64_T, MPI_SUM);
  return value;
}

void broadcast(std::string& text, int root) {
  if (size() == 1) return;
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, root, MPI_COMM_WORLD);
  text.resize(length);
  MPI_Bcast(text.data(), static_cast<int>(length), MPI_CHAR, root, MPI_COMM_WORLD);
}

void exchange(std::span<const Message> sends, std::span<const Message> receives) {
  if (sends.empty() && receives.empty()) return;
  std::vector<MPI_Request> requests;
  for (const Message& message : receives) post_in_pieces(message, requests, MPI_Irecv);
  for (const Message& message : sends) post_in_pieces(message, requests, MPI_Isend);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace halfmoon::parallel
