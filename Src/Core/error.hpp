#pragma once

#include <stdexcept>

namespace halfmoon {

/// A failure whose message is meant for the user: it names the cause, and the remedy if any.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace halfmoon
