#include "Grid/communicator.hpp"

#include "Core/error.hpp"

namespace halfmoon::parallel {

double max(double value) {
  max_in_place({&value, 1});
  return value;
}

double min(double value) { return -max(-value); }

std::optional<std::string> first_message(const std::optional<std::string>& mine) {
  const auto first = static_cast<int>(min(mine ? rank() : size()));
  if (first == size()) return std::nullopt;
  std::string text = mine.value_or("");
  broadcast(text, first);
  return text;
}

void throw_if_any(const std::optional<std::string>& failure) {
  if (const auto message = first_message(failure)) throw Error(*message);
}

}  // namespace halfmoon::parallel
