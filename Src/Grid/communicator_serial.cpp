#include <stdexcept>

#include "Grid/communicator.hpp"

namespace halfmoon::parallel {

Session::Session(int& /*argc*/, char**& /*argv*/) {}
Session::~Session() = default;

// NOLINTNEXTLINE(performance-unnecessary-value-param): the version with MPI keeps it.
void set_last_resort(std::function<void(const std::string&)> /*give_up*/) {}

int rank() { return 0; }
int size() { return 1; }
void barrier() {}
void max_in_place(std::span<double> /*values*/, Channel /*channel*/) {}
void sum_in_place(std::span<double> /*values*/) {}
double sum(double value) { return value; }
std::int64_t sum(std::int64_t value) { return value; }
void broadcast(std::string& /*text*/, int /*root*/, Channel /*channel*/) {}
void broadcast(std::span<std::byte> /*bytes*/, int /*root*/) {}

void exchange(std::span<const Message> sends, std::span<const Message> receives) {
  if (!sends.empty() || !receives.empty()) throw std::logic_error("a single rank has no peers");
}

void start_send(const Message& message) { exchange({&message, 1}, {}); }
void finish_sends() {}

}  // namespace halfmoon::parallel
