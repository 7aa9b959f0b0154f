// All that the code needs of MPI. A build without MPI links the one-rank version instead.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "Grid/failures.hpp"

namespace halfmoon::parallel {

/// Starts MPI, and ends it when it goes out of scope. Without one, the program is a single rank.
class Session {
 public:
  Session(int& argc, char**& argv);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
};

/// Calls on one channel never match those on another, nor the MPI calls of the problem's own code.
enum class Channel { data, failures };

/// A rank with a deferred failure does not wait for ever, since the others may be waiting for it
/// inside the problem's code. It then calls `give_up` with its message, which must end the program.
void set_last_resort(std::function<void(const std::string& failure)> give_up);

int rank();
int size();
void barrier();

// Reductions: every rank calls them and gets the result. Sums of reals depend on the rank count in
// their last bits, so whatever feeds back into the solution goes through Grid/exact_sum.hpp.
void max_in_place(std::span<double> values, Channel channel = Channel::data);
void sum_in_place(std::span<double> values);
double max(double value);
double min(double value);
double sum(double value);
std::int64_t sum(std::int64_t value);

void broadcast(std::string& text, int root = 0, Channel channel = Channel::data);
void broadcast(std::span<std::byte> bytes, int root);

/// Every rank calls this. If any rank has a message, all get that of the lowest such rank.
std::optional<std::string> first_message(const std::optional<std::string>& mine,
                                         Channel channel = Channel::data);

struct Message {
  int peer = 0;
  int tag = 0;
  std::span<double> data;
};

/// Posts all messages without blocking, then waits for all of them.
void exchange(std::span<const Message> sends, std::span<const Message> receives);

/// Returns at once. The data must stay as they are until `finish_sends`.
void start_send(const Message& message);
void finish_sends();

}  // namespace halfmoon::parallel
