#include "Grid/failures.hpp"

#include <new>

#include "Grid/communicator.hpp"

namespace halfmoon::parallel {
namespace {

std::optional<std::string>& kept_failure() {
  static std::optional<std::string> message;
  return message;
}

}  // namespace

std::string current_exception_text() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory; use fewer cells or groups, or more machines";
  } catch (const std::exception& error) {
    return error.what();
  } catch (const std::string& text) {
    return text;
  } catch (const char* text) {
    return text;
  } catch (...) {
    return "the problem's code threw something that holds no message";
  }
}

void defer_failure(const std::string& message) {
  if (!kept_failure()) kept_failure() = message;
}

const std::optional<std::string>& deferred_failure() { return kept_failure(); }

void throw_if_any(const std::optional<std::string>& failure) {
  if (failure) defer_failure(*failure);
  const std::optional<std::string> message = first_message(kept_failure(), Channel::failures);
  if (!message) return;
  kept_failure().reset();
  throw SharedError(*message);
}

}  // namespace halfmoon::parallel
