#include <fcntl.h>
#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <array>

#include "Grid/communicator.hpp"
#include "IO/array_file.hpp"

namespace halfmoon {
namespace {

/// A portion as MPI sees it. It is counted in rows, because MPI's counts have 32 bits.
class PortionTypes {
 public:
  explicit PortionTypes(const Portion& portion)
      : rows(portion.mine.extent(1) * portion.mine.extent(2)) {
    const Index extents{portion.mine.extent(0), portion.mine.extent(1), portion.mine.extent(2)};
    MPI_Type_contiguous(portion.element_bytes, MPI_BYTE, &element_);
    MPI_Type_contiguous(extents[0], element_, &row);
    MPI_Type_create_subarray(3, portion.whole.data(), extents.data(), portion.mine.begin.data(),
                             MPI_ORDER_FORTRAN, element_, &in_file);
    MPI_Type_commit(&row);
    MPI_Type_commit(&in_file);
  }
  ~PortionTypes() {
    for (MPI_Datatype* type : {&in_file, &row, &element_}) MPI_Type_free(type);
  }
  PortionTypes(const PortionTypes&) = delete;
  PortionTypes& operator=(const PortionTypes&) = delete;

  int rows;
  MPI_Datatype row{};
  MPI_Datatype in_file{};

 private:
  MPI_Datatype element_{};
};

/// ROMIO takes what precedes a colon in a path for the name of a file system. So this enters a
/// folder that has a colon for a moment, and gives MPI the file's name alone.
class PathWithoutColon {
 public:
  explicit PathWithoutColon(const std::string& path) : name_(path) {
    const std::size_t slash = path.rfind('/');
    if (slash == std::string::npos || path.find(':') > slash) return;
    former_folder_ = open(".", O_RDONLY | O_DIRECTORY);
    if (former_folder_ >= 0 && chdir(path.substr(0, slash).c_str()) == 0) name_.erase(0, slash + 1);
  }
  ~PathWithoutColon() {
    if (former_folder_ < 0) return;
    [[maybe_unused]] const int status = fchdir(former_folder_);
    close(former_folder_);
  }
  PathWithoutColon(const PathWithoutColon&) = delete;
  PathWithoutColon& operator=(const PathWithoutColon&) = delete;

  const char* c_str() const { return name_.c_str(); }

 private:
  std::string name_;
  int former_folder_ = -1;
};

/// It has no destructor: closing is collective, and would hang a rank that fails alone.
class SharedFile : public ArrayFile {
 public:
  SharedFile(std::string path, Access access) : path_(std::move(path)), access_(access) {
    const int mode = access == Access::read ? MPI_MODE_RDONLY : MPI_MODE_RDWR;
    check(MPI_File_open(MPI_COMM_WORLD, PathWithoutColon(path_).c_str(), mode, MPI_INFO_NULL,
                        &file_));
  }

  /// Open MPI reports success when the rank that writes for this one fails, so the values are
  /// read back. They come from that rank's cache.
  void write(std::int64_t offset, const Portion& portion, const char* bytes) override {
    const PortionTypes types(portion);
    set_view(offset, types);
    transfer(MPI_File_write_at_all, bytes, types);
    std::string copy(portion.my_bytes(), 0);
    transfer(MPI_File_read_at_all, copy.data(), types);
    require(copy == std::string_view(bytes, copy.size()),
            "the data did not arrive; is the disk full?");
  }
  void read(std::int64_t offset, const Portion& portion, char* bytes) override {
    const PortionTypes types(portion);
    set_view(offset, types);
    transfer(MPI_File_read_at_all, bytes, types);
  }
  void close() override {
    if (access_ == Access::write) check(MPI_File_sync(file_));
    const PathWithoutColon as_when_opened(path_);
    check(MPI_File_close(&file_));
  }

 private:
  void set_view(std::int64_t offset, const PortionTypes& types) {
    check(MPI_File_set_view(file_, offset, MPI_BYTE, types.in_file, "native", MPI_INFO_NULL));
  }

  template <class Transfer, class Byte>
  void transfer(Transfer move, Byte* bytes, const PortionTypes& types) {
    check(move(file_, 0, bytes, types.rows, types.row, MPI_STATUS_IGNORE));
  }

  void check(int code) const {
    std::array<char, MPI_MAX_ERROR_STRING> reason{};
    int length = 0;
    if (code != MPI_SUCCESS) MPI_Error_string(code, reason.data(), &length);
    require(code == MPI_SUCCESS, reason.data());
  }

  void require(bool succeeded, const char* reason) const {
    const char* action = access_ == Access::read ? "read" : "write";
    parallel::throw_if_any(succeeded
                               ? std::nullopt
                               : std::optional(fmt::format("cannot {} {} from rank {}: {}", action,
                                                           path_, parallel::rank(), reason)));
  }

  std::string path_;
  Access access_;
  MPI_File file_ = MPI_FILE_NULL;
};

}  // namespace

std::unique_ptr<ArrayFile> open_array_file(const std::string& path, Access access) {
  if (parallel::size() == 1) return std::make_unique<LocalFile>(path, access);
  return std::make_unique<SharedFile>(path, access);
}

}  // namespace halfmoon
