#include "IO/array_file.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include "Grid/communicator.hpp"
#include "IO/arrays.hpp"
#include "IO/files.hpp"

namespace halfmoon {
namespace {

// The files are sparse, and take next to no room.
TEST(ParallelArrayFile, OffsetsAndExtentsMayExceed32Bits) {
  const std::string path = "sparse.bin";
  constexpr std::int64_t offset = (std::int64_t{5} << 30) + 3;
  const int rank = parallel::rank();
  // The last rows of an array of 2.7e9 doubles. A single rank always holds the whole array.
  constexpr int n = 1400;
  const bool alone = parallel::size() == 1;
  const Portion portion = alone ? Portion{{n, 1, 1}, {{0, 0, 0}, {n, 1, 1}}}
                                : Portion{{n, n, n}, {{0, n - 1 - rank, n - 1}, {n, n - rank, n}}};
  const std::string bytes = bytes_of<double>(portion, std::endian::native,
                                             [&](Index cell) { return cell[0] + n * rank; });

  write_text_file(path, "");
  const auto file = open_array_file(path, Access::write);
  file->write(offset, portion, bytes.data());
  file->close();

  const std::int64_t end = offset + (alone ? 8 * n : 21'952'000'000);
  EXPECT_EQ(file_size(path), end);
  std::string found(bytes.size(), 0);
  LocalFile(path, Access::read).read_at(end - (rank + 1) * std::ssize(bytes), found);
  EXPECT_EQ(found, bytes);
  parallel::barrier();
  remove_file(path);
}

TEST(ParallelChecksum, FollowsItsDefinitionOnAnyNumberOfRanks) {
  GridConfig grid;
  grid.edges[0] = {0, 1, 2, 3, 4, 5, 6, 7};
  const Mesh mesh(grid);
  Field field(mesh.shape(), 1);
  for (int i = 0; i <= mesh.axis(0).cells; ++i) field(0, {i, 0, 0}) = mesh.axis(0).edge[i];

  // From the formula in Doc/output.md, for the values 0, 1, ... 6 and 0, 1, ... 7.
  EXPECT_EQ(checksum_of(mesh, {"cells", &field, 0, centred}), 0xe124dc73eab09019U);
  EXPECT_EQ(checksum_of(mesh, {"faces", &field, 0, 0}), 0xe1a94271cbbb3302U);
}

}  // namespace
}  // namespace halfmoon
