// What the program needs to know about its other ranks, apart from their data.
#pragma once

#include <functional>
#include <memory>

namespace halfmoon {

/// Construct it on every rank, while all is well.
class Ranks {
 public:
  Ranks();
  ~Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  /// The number of ranks that share this one's memory.
  int on_this_machine() const { return on_this_machine_; }

  /// For a rank that has met an error: whether all others come here too within seconds. Only then
  /// may they still do something together.
  bool all_have_failed() const;

  /// For a rank that cannot go on while others do. The lowest such rank calls `report`, and then
  /// all ranks are killed.
  [[noreturn]] void abort(const std::function<void()>& report) const;

 private:
  struct Channel;
  std::unique_ptr<Channel> channel_;
  int on_this_machine_ = 1;
};

}  // namespace halfmoon
