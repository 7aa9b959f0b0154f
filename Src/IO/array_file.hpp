// A file of arrays, each of which is spread over the ranks.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "Grid/box.hpp"

namespace halfmoon {

/// A rank's part of an array whose first index runs fastest.
struct Portion {
  Index whole{1, 1, 1};
  Box mine;
  int element_bytes = sizeof(double);

  std::int64_t whole_bytes() const { return Box{{0, 0, 0}, whole}.size() * element_bytes; }
  std::int64_t my_bytes() const { return mine.size() * element_bytes; }
};

enum class Access { read, write };

/// All calls are collective, and all ranks throw the same `Error` or none.
class ArrayFile {
 public:
  virtual ~ArrayFile() = default;
  virtual void write(std::int64_t offset, const Portion& portion, const char* bytes) = 0;
  virtual void read(std::int64_t offset, const Portion& portion, char* bytes) = 0;
  /// Returns once what was written is on the disk.
  virtual void close() = 0;
};

/// The file must exist.
std::unique_ptr<ArrayFile> open_array_file(const std::string& path, Access access);

/// Lets the disk work on what has been written so far, without waiting for it. Only a hint.
void start_flushing(const std::string& path);

/// A file that one rank has to itself.
class LocalFile : public ArrayFile {
 public:
  LocalFile(std::string path, Access access);
  ~LocalFile() override;
  LocalFile(const LocalFile&) = delete;
  LocalFile& operator=(const LocalFile&) = delete;

  void write(std::int64_t offset, const Portion& portion, const char* bytes) override {
    write_at(offset, {bytes, static_cast<std::size_t>(portion.my_bytes())});
  }
  void read(std::int64_t offset, const Portion& portion, char* bytes) override {
    read_at(offset, {bytes, static_cast<std::size_t>(portion.my_bytes())});
  }
  void close() override;

  void write_at(std::int64_t offset, std::span<const char> bytes);
  void read_at(std::int64_t offset, std::span<char> bytes);
  /// Claims the disk space, so that a full disk shows here and not halfway through the ranks.
  void reserve(std::int64_t bytes);

 private:
  std::string path_;
  Access access_;
  int descriptor_;
};

}  // namespace halfmoon
