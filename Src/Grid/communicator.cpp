#include "Grid/communicator.hpp"

namespace halfmoon::parallel {

double max(double value) {
  max_in_place({&value, 1});
  return value;
}

double min(double value) { return -max(-value); }

std::optional<std::string> first_message(const std::optional<std::string>& mine, Channel channel) {
  double ranks_from_first = mine ? size() - rank() : 0;
  max_in_place({&ranks_from_first, 1}, channel);
  if (ranks_from_first == 0) return std::nullopt;
  std::string text = mine.value_or("");
  broadcast(text, size() - static_cast<int>(ranks_from_first), channel);
  return text;
}

}  // namespace halfmoon::parallel
