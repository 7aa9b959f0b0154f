// One sweep of all groups and sectors through the whole domain, as a pipeline over the ranks.
#pragma once

#include "Radiation/Implicit/open_sides.hpp"
#include "Radiation/Implicit/seams.hpp"

namespace halfmoon::radiation {

class Sweep {
 public:
  Sweep(Iterate& iterate, const OpenSides& open_sides);
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  /// Solves the transport for the source function in `Iterate::optics`. Collective.
  void run();
  Seams& seams() { return seams_; }

 private:
  /// Some groups of a stream: what a rank receives, solves and hands on in one go.
  struct Task {
    Stream* stream;
    int first_group;
    int groups;
    int stage;
  };

  void work_on(const Task& task);

  Iterate& iterate_;
  const OpenSides& open_sides_;
  std::vector<Stream> streams_;
  Seams seams_;
  std::vector<Task> tasks_;
};

}  // namespace halfmoon::radiation
