// One pack of cells in successive rows.
#pragma once

#include "Core/triple.hpp"

namespace halfmoon::dust {

/// The dust's kernels read dozens of rows. A compiler would keep a pointer to each, and run out of
/// registers. With these offsets, which it cannot see through, it needs one for each group of rows.
class Column {
 public:
  HALFMOON_INLINE Column(int i, std::ptrdiff_t pitch) {
    unrolled<rows>([&](auto n) HALFMOON_LAMBDA {
      std::ptrdiff_t offset = n == 0 ? i : offsets_[std::max(n - 1, 0)] + pitch;
      asm("" : "+r"(offset));
      offsets_[n] = offset;
    });
  }

  HALFMOON_INLINE std::ptrdiff_t operator[](int row) const { return offsets_[row]; }
  HALFMOON_INLINE Pack in(const double* group, int row = 0) const {
    return load(group + offsets_[row]);
  }
  HALFMOON_INLINE Triple<Pack> triple_in(const double* group, int row = 0) const {
    return {in(group, row), in(group, row + 1), in(group, row + 2)};
  }
  HALFMOON_INLINE void put(double* group, int row, Pack value) const {
    store(group + offsets_[row], value);
  }
  /// Asks for the first rows of a group that will be needed soon.
  template <int Rows>
  HALFMOON_INLINE void fetch(const double* group) const {
    unrolled<Rows>([&](auto n) HALFMOON_LAMBDA { prefetch(group + offsets_[n]); });
  }

 private:
  static constexpr int rows = 5;

  std::array<std::ptrdiff_t, rows> offsets_;
};

}  // namespace halfmoon::dust
