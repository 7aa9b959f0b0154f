// The entry point of the unit tests. MPI is slow to start, so it starts only under a launcher.
#include <gtest/gtest.h>

#include <cstdlib>
#include <optional>

#include "Grid/communicator.hpp"

int main(int argc, char** argv) {
  std::optional<halfmoon::parallel::Session> session;
  if (std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr) {
    session.emplace(argc, argv);
  }
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
