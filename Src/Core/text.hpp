// Text files as people really save them, and numbers as they really type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace halfmoon {

/// The bytes of a file. Throws an `Error` with the path and the system's reason.
std::string read_file(const std::string& path);

/// The lines, in UTF-8, of a text in UTF-8, UTF-16 or Latin-1, with or without a byte-order mark
/// and with any kind of line end. Typographic spaces and minus signs become plain ones.
std::vector<std::string> decode_lines(std::string_view bytes);

std::string_view trimmed(std::string_view text);
std::vector<std::string> split_words(std::string_view text);
std::string joined(const std::vector<std::string>& words, std::string_view separator = " ");
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
bool same_word(std::string_view a, std::string_view b);  ///< in any letter case
/// Short and free of control characters, for a message.
std::string excerpt(std::string_view text);

/// A whole word as a finite number, also with a Fortran exponent (1.5d3).
std::optional<double> parse_number(std::string_view word);
/// Why `parse_number` refuses this word.
std::string number_fault(std::string_view word);

/// The candidate with the fewest edits from `word`, and their number.
struct NearestWord {
  std::string word;
  std::size_t edits = 0;
};
NearestWord nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// Every `stride`-th number and the last, with all their digits; "none" if there are none.
std::string numbers_text(const std::vector<double>& numbers, std::size_t stride = 1);

}  // namespace halfmoon
