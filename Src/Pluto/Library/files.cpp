// The functions of pluto.h that read and write files.
#include <fmt/format.h>

#include <bit>
#include <cstring>

#include "Core/error.hpp"
#include "Grid/communicator.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/session.hpp"

using halfmoon::Error;
using halfmoon::Index;
using halfmoon::pluto::session;
namespace parallel = halfmoon::parallel;

namespace {

std::FILE* open_file(const std::string& name, const char* mode) {
  std::FILE* file = halfmoon_fopen(name.c_str(), mode);
  if (file == nullptr) throw Error(fmt::format("cannot open {}: {}", name, std::strerror(errno)));
  return file;
}

void write_whole(const std::string& name, const char* mode, long offset, std::string_view bytes) {
  std::FILE* file = open_file(name, mode);
  const bool is_written = (offset < 0 || std::fseek(file, offset, SEEK_SET) == 0) &&
                          std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (std::fclose(file) != 0 || !is_written)
    throw Error(fmt::format("cannot write {}: {}", name, std::strerror(errno)));
}

/// Code passes an array by its first element, and counts on the rest to follow. That holds for an
/// ARRAY_3D but not for ours, which are therefore recognised.
double*** own_array(const void* first) {
  for (int n = 0; n < session.code->variables.count; ++n) {
    double*** array = session.fields->data().Vc[n];
    if (array[0][0] == first) return array;
  }
  for (const std::string& name : session.config->output.user_variables) {
    double*** array = session.fields->user_variable(name);
    if (array[0][0] == first) return array;
  }
  return nullptr;
}

/// Calls `transfer(row, cells)` for each interior row, with the file at that row's place.
template <class Transfer>
void for_each_row_in_file(void* first, std::size_t size, std::FILE* file, int staggered,
                          Transfer transfer) {
  if (staggered >= 0) throw Error("FileReadData() and FileWriteData() take no staggered arrays");
  const halfmoon::Mesh& mesh = session.grid->mesh();
  const Index origin = mesh.block().begin;
  const Index all = mesh.domain().end;
  const auto bytes = static_cast<long>(size);
  const long start = std::ftell(file);
  double*** own = own_array(first);
  for_each_row(mesh.interior(), [&](int j, int k) {
    const auto [i0, j0, k0] = halfmoon::pluto::user_index(mesh.shape(), {0, j, k});
    char* row = own != nullptr
                    ? reinterpret_cast<char*>(own[k0][j0] + i0)
                    : static_cast<char*>(first) + bytes * (i0 + NX1_TOT * (j0 + NX2_TOT * k0));
    const long place = origin[0] + all[0] * (origin[1] + j + long{all[1]} * (origin[2] + k));
    std::fseek(file, start + bytes * place, SEEK_SET);
    if (!transfer(row, static_cast<std::size_t>(NX1)))
      throw Error("FileReadData() or FileWriteData() has met the end of its file, or a full disk");
  });
  std::fseek(file, start + bytes * mesh.domain().size(), SEEK_SET);
}

}  // namespace

HALFMOON_REPLACEABLE FILE* FileOpen(const char* name, int /*layout*/, const char* mode) {
  if (mode[0] == 'r') return open_file(name, "rb");
  parallel::attempt_together([&] {
    if (prank == 0) write_whole(name, "wb", -1, "");
  });
  return open_file(name, "r+b");
}

HALFMOON_REPLACEABLE void FileReadData(void* first, size_t size, int /*layout*/, FILE* file,
                                       int staggered, int swap) {
  for_each_row_in_file(first, size, file, staggered, [&](char* row, std::size_t cells) {
    const bool is_read = std::fread(row, size, cells, file) == cells;
    for (std::size_t n = 0; n < cells && swap != 0; ++n)
      std::reverse(row + n * size, row + (n + 1) * size);
    return is_read;
  });
}

HALFMOON_REPLACEABLE void FileWriteData(void* first, size_t size, int /*layout*/, FILE* file,
                                        int staggered) {
  for_each_row_in_file(first, size, file, staggered, [&](char* row, std::size_t cells) {
    return std::fwrite(row, size, cells, file) == cells;
  });
}

HALFMOON_REPLACEABLE int FileClose(FILE* file, int /*layout*/) {
  parallel::attempt_together([&] {
    if (std::fclose(file) != 0) throw Error(fmt::format("FileClose(): {}", std::strerror(errno)));
  });
  return 0;
}

HALFMOON_REPLACEABLE int FileDelete(const char* name) {
  parallel::attempt_together([&] {
    if (prank == 0) std::remove(name);
  });
  return 0;
}

HALFMOON_REPLACEABLE void FileWriteHeader(const char* text, const char* name, int mode) {
  if (prank == 0) write_whole(name, mode == -1 ? "w" : "a", -1, text);
}

HALFMOON_REPLACEABLE void FileWriteArray(void* data, long offset, long count, size_t size,
                                         const char* name) {
  write_whole(name, "ab", -1, "");
  write_whole(name, "r+b", offset, {static_cast<const char*>(data), count * size});
}

HALFMOON_REPLACEABLE void WriteAsciiFile(const char* name, double* q, int n) {
  std::string row;
  for (int column = 0; column < n; ++column) row += fmt::format("{:12.6e}  ", q[column]);
  if (prank == 0) write_whole(name, g_stepNumber == 0 ? "w" : "a", -1, row + "\n");
}

HALFMOON_REPLACEABLE void PrintColumnLegend(char** names, int n, FILE* file) {
  for (int column = 0; column < n; ++column)
    fmt::print(file, "# {}: {}\n", column + 1, names[column]);
}

HALFMOON_REPLACEABLE void SwapEndian(void* value, int bytes) {
  std::reverse(static_cast<char*>(value), static_cast<char*>(value) + bytes);
}

HALFMOON_REPLACEABLE int IsLittleEndian() {
  return std::endian::native == std::endian::little ? 1 : 0;
}

/// The two sizes as doubles, and then x, y and the rows of f.
HALFMOON_REPLACEABLE void WriteBinaryTable2D(const char* name, Table2D* table) {
  std::vector<double> values{static_cast<double>(table->nx), static_cast<double>(table->ny)};
  values.insert(values.end(), table->x, table->x + table->nx);
  values.insert(values.end(), table->y, table->y + table->ny);
  for (int j = 0; j < table->ny; ++j)
    values.insert(values.end(), table->f[j], table->f[j] + table->nx);
  if (prank == 0)
    write_whole(name, "wb", -1,
                {reinterpret_cast<const char*>(values.data()), sizeof(double) * values.size()});
}
