// How a failure on one rank reaches all. A rank that simply threw would leave the others waiting
// for its messages. So it keeps the failure, goes on communicating, and reports it when the ranks
// next compare notes in `throw_if_any`.
#pragma once

#include <optional>
#include <string>

#include "Core/error.hpp"

namespace halfmoon::parallel {

/// An error that every rank is throwing.
class SharedError : public Error {
 public:
  using Error::Error;
};

/// In a catch block: what to tell the user about the exception.
std::string current_exception_text();

/// Keeps a failure of this rank for the next `throw_if_any`, unless it has an earlier one.
void defer_failure(const std::string& message);
const std::optional<std::string>& deferred_failure();

/// Collective. If any rank has a failure, deferred or given here, all throw that of the lowest.
void throw_if_any(const std::optional<std::string>& failure = {});

/// Runs `work`, unless this rank has failed already, and defers what it throws. All calls of the
/// problem's code go through this. `work` must not communicate, except by `throw_if_any`.
template <class Work>
void attempt(Work work) {
  if (deferred_failure()) return;
  try {
    work();
  } catch (const SharedError&) {
    throw;
  } catch (...) {
    defer_failure(current_exception_text());
  }
}

/// Collective. Runs `work`, and throws on all ranks if it throws on any.
template <class Work>
void attempt_together(Work work) {
  attempt(work);
  throw_if_any();
}

}  // namespace halfmoon::parallel
