#include "IO/array_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "Core/error.hpp"
#include "IO/files.hpp"

namespace halfmoon {

static_assert(sizeof(off_t) == 8, "file offsets must have 64 bits");

void start_flushing([[maybe_unused]] const std::string& path) {
#ifdef __linux__
  const int descriptor = open(path.c_str(), O_RDONLY);
  if (descriptor < 0) return;
  sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
  close(descriptor);
#endif
}

LocalFile::LocalFile(std::string path, Access access)
    : path_(std::move(path)),
      access_(access),
      descriptor_(
          open(path_.c_str(), access == Access::read ? O_RDONLY : O_WRONLY | O_CREAT, 0666)) {
  require_success(descriptor_ >= 0, access == Access::read ? "read" : "write", path_);
}

LocalFile::~LocalFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void LocalFile::close() {
  // Some file systems cannot flush on request, and say so with EINVAL.
  const bool flushed = access_ == Access::read || fsync(descriptor_) == 0 || errno == EINVAL;
  require_success(flushed && ::close(std::exchange(descriptor_, -1)) == 0, "write", path_);
}

void LocalFile::write_at(std::int64_t offset, std::span<const char> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    require_success(count > 0, "write", path_);
    bytes = bytes.subspan(count);
    offset += count;
  }
}

void LocalFile::read_at(std::int64_t offset, std::span<char> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    require_success(count >= 0, "read", path_);
    if (count == 0) throw Error(path_ + " is truncated");
    bytes = bytes.subspan(count);
    offset += count;
  }
}

void LocalFile::reserve([[maybe_unused]] std::int64_t bytes) {
#ifdef __linux__
  // Where the file system lacks this call, the writes themselves find out.
  const bool refused = bytes > 0 && fallocate(descriptor_, 0, 0, bytes) != 0;
  require_success(!refused || (errno != ENOSPC && errno != EDQUOT && errno != EFBIG), "write",
                  path_);
#endif
}

}  // namespace halfmoon
