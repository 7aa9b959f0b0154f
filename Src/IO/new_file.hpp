// A file that appears under its name whole or not at all.
#pragma once

#include <functional>
#include <vector>

#include "IO/array_file.hpp"

namespace halfmoon {

inline constexpr const char* temporary_suffix = ".tmp";

/// Collects texts and arrays, writes them under a temporary name and renames it. Every rank makes
/// the same calls.
class NewFile {
 public:
  /// Makes the bytes of this rank's portion. Only one array is in memory at a time.
  using Bytes = std::function<std::string()>;

  explicit NewFile(std::string path);
  /// Removes the temporary file if `commit` did not succeed.
  ~NewFile();
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;

  /// For a library that lays the file out before the arrays are placed in it.
  const std::string& temporary() const { return temporary_; }

  void add_text(std::string text);
  void add_array(const Portion& portion, Bytes bytes);
  void place_array(std::int64_t offset, const Portion& portion, Bytes bytes);
  void commit();

 private:
  struct Text {
    std::int64_t offset;
    std::string text;
  };
  struct Array {
    std::int64_t offset;
    Portion portion;
    Bytes bytes;
  };

  void discard() const;

  std::string path_;
  std::string temporary_;
  std::int64_t size_ = 0;
  std::vector<Text> texts_;
  std::vector<Array> arrays_;
};

}  // namespace halfmoon
