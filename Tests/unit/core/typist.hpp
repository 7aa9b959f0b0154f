// What the tests of the parsers share.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "Core/error.hpp"
#include "Core/text.hpp"

namespace halfmoon {

inline std::string with(std::string text, const std::string& old_part,
                        const std::string& new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

template <class Call>
std::string error_of(Call call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

/// Writes lines of words as different people and editors would.
class Typist {
 public:
  explicit Typist(unsigned seed) : random_(seed) {}

  bool chance(double probability) { return std::bernoulli_distribution(probability)(random_); }
  std::string pick(const std::vector<std::string>& options) {
    return options[below(options.size())];
  }
  std::size_t below(std::size_t end) { return random_() % end; }

  std::string line(const std::vector<std::string>& words) {
    std::string text = pick({"", "", "", "\n", "# X1-grid 1 0 9 u 1\n", "; 1,5 1/3\n", " \t\n"});
    for (std::string word : words) {
      if (const std::size_t e = word.find('e'); parse_number(word) && e != std::string::npos) {
        word.replace(e, 1, pick({"e", "E", "d", "D"}));
      } else if (chance(0.3)) {
        std::ranges::transform(word, word.begin(), chance(0.5) ? ::toupper : ::tolower);
      }
      text += pick({" ", "\t", "   ", " \t"}) + word;
    }
    return text + pick({"", "", "  ", " # caf\xE9 7", "\t; 0,5", "# 1"}) + "\n";
  }

  /// `text` is in Latin-1.
  std::string save(std::string text) {
    if (chance(0.3)) text.pop_back();
    const std::string line_end = pick({"\n", "\r\n", "\r"});
    const std::string encoding = pick({"latin-1", "utf-8", "utf-16-le", "utf-16-be"});
    std::string bytes;
    const auto put = [&](unsigned code) {
      const auto byte = [](unsigned value) { return static_cast<char>(value); };
      if (encoding == "utf-16-le") {
        bytes += {byte(code), byte(code >> 8)};
      } else if (encoding == "utf-16-be") {
        bytes += {byte(code >> 8), byte(code)};
      } else if (encoding == "latin-1" || code < 0x80) {
        bytes += byte(code);
      } else {
        bytes += code == 0xFEFF ? "\xEF\xBB\xBF" : "\xC3\xA9";
      }
    };
    if (encoding != "latin-1" && chance(0.5)) put(0xFEFF);
    for (const char c : text) {
      for (const char part : c == '\n' ? line_end : std::string{c})
        put(static_cast<unsigned char>(part));
    }
    return bytes;
  }

  std::string damage(std::string text) {
    for (std::size_t edits = 1 + below(4); edits > 0; --edits) {
      text.replace(below(text.size()), below(4),
                   pick({"", "-", "0", "1e999", ",", "\n", " ", "[", "#", "\"", "(", "\xFF", "/*",
                         "\\\n", "nan", std::string(1, 0), "MASS", "s"}));
    }
    return text;
  }

 private:
  std::mt19937 random_;
};

}  // namespace halfmoon
