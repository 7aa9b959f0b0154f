#include "Core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <numeric>

#include "Core/error.hpp"

namespace halfmoon {
namespace {

constexpr std::string_view blanks = " \t\f\v";

unsigned byte_at(std::string_view bytes, std::size_t i) {
  return static_cast<unsigned char>(bytes[i]);
}

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

void append_utf8(std::string& text, unsigned code) {
  const int extra = int{code >= 0x80} + int{code >= 0x800} + int{code >= 0x10000};
  constexpr std::array<unsigned, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[extra] | (code >> (6 * extra)));
  for (int n = extra - 1; n >= 0; --n) text += static_cast<char>(0x80 | ((code >> (6 * n)) & 0x3F));
}

/// Word processors and web pages put these where a space, a minus or a quote was typed.
void append_plain(std::string& text, unsigned code) {
  if (code == 0xFEFF || code == 0x200B || code == 0x1A) return;
  if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000) {
    code = ' ';
  } else if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) {
    code = '-';
  } else if (code == 0x201C || code == 0x201D) {
    code = '"';
  }
  append_utf8(text, code);
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) {
    return byte_at(bytes, big_endian ? i : i + 1) << 8 | byte_at(bytes, big_endian ? i + 1 : i);
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    unsigned code = unit(i);
    if (code >= 0xD800 && code < 0xDC00 && i + 3 < bytes.size()) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(i) & 0x3FF);
    }
    append_plain(text, code);
  }
  return text;
}

/// A byte that starts no valid UTF-8 sequence is taken as Latin-1.
std::string from_bytes(std::string_view bytes) {
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const unsigned lead = byte_at(bytes, i);
    const int extra = int{lead >= 0xC2} + int{lead >= 0xE0} + int{lead >= 0xF0};
    unsigned code = lead & (0x3FU >> extra);
    bool valid = extra > 0 && lead < 0xF5 && i + extra < bytes.size();
    for (int n = 1; valid && n <= extra; ++n) {
      valid = (byte_at(bytes, i + n) & 0xC0) == 0x80;
      code = code << 6 | (byte_at(bytes, i + n) & 0x3F);
    }
    append_plain(text, valid ? code : lead);
    if (valid) i += extra;
  }
  return text;
}

/// Without a byte-order mark, UTF-16 shows by the zero that is half of each ASCII character.
std::string decode(std::string_view bytes) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (bytes.starts_with("\xFF\xFE")) return from_utf16(bytes, false);
  if (bytes.starts_with("\xFE\xFF")) return from_utf16(bytes, true);
  if (4 * std::max(zeros[0], zeros[1]) > bytes.size())
    return from_utf16(bytes, zeros[0] > zeros[1]);
  return from_bytes(bytes);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced =
          diagonal + (lower_letter(letter) == lower_letter(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string read_file(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  std::string bytes;
  std::array<char, 1 << 14> chunk{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw Error("cannot read " + path + ": " + std::strerror(errno));
  }
  return bytes;
}

std::vector<std::string> decode_lines(std::string_view bytes) {
  const std::string text = decode(bytes);
  std::vector<std::string> lines;
  for (std::size_t first = 0; first < text.size();) {
    const std::size_t end = std::min(text.find_first_of("\r\n", first), text.size());
    lines.push_back(text.substr(first, end - first));
    first = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  }
  return lines;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size()))) {
    words.emplace_back(text.substr(0, text.find_first_of(blanks)));
  }
  return words;
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) {
    if (&word != words.data()) text += separator;
    text += word;
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = lower_letter(c);
  return lower;
}

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

bool same_word(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower_letter, lower_letter);
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (byte_at(text, length) & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace(shown, '\t', ' ');
  std::ranges::replace_if(
      shown, [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return length < text.size() ? shown + "..." : shown;
}

std::optional<double> parse_number(std::string_view word) {
  std::string text = lower_case(word);
  if (text.empty() || text.find_first_not_of("0123456789+-.ed") != std::string::npos) return {};
  std::ranges::replace(text, 'd', 'e');
  // Fortran drops the letter before a three-digit exponent: 1.5-100.
  const std::size_t sign = text.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == text.size() && text.find('.') < sign &&
      text.find('e') == std::string::npos) {
    text.insert(sign, "e");
  }
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != 0 || !std::isfinite(value)) return {};
  return value;
}

std::string number_fault(std::string_view word) {
  const std::string shown = "'" + excerpt(word) + "' ";
  const auto has = [&](const char* set) { return word.find_first_of(set) != std::string::npos; };
  if (has("0123456789") && has(",")) {
    return shown + "has a comma; write a decimal point, and put spaces between numbers";
  }
  if (has("0123456789") && has("/*^")) {
    return shown + "is arithmetic, which is not worked out here; write its value";
  }
  return shown + "is not a finite number";
}

NearestWord nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  NearestWord nearest{"", std::string::npos};
  for (const std::string& candidate : candidates) {
    const auto [shorter, longer] = std::minmax({word.size(), candidate.size()});
    if (longer - shorter >= nearest.edits) continue;
    const std::size_t edits = edit_distance(word.substr(0, 80), candidate);
    if (edits < nearest.edits) nearest = {candidate, edits};
  }
  return nearest;
}

std::string numbers_text(const std::vector<double>& numbers, std::size_t stride) {
  std::string text;
  for (std::size_t n = 0; n + 1 < numbers.size(); n += stride)
    text += fmt::format("{} ", numbers[n]);
  return numbers.empty() ? "none" : fmt::format("{}{}", text, numbers.back());
}

}  // namespace halfmoon
