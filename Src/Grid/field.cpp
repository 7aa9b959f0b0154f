#include "Grid/field.hpp"

#include <sys/mman.h>

#include <new>

namespace halfmoon {

void* allocate_aligned(std::size_t bytes) {
  // A sweep reads many streams at once, and with small pages each keeps missing the TLB.
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t alignment = bytes >= huge_page / 2 ? huge_page : line_doubles * sizeof(double);
  const std::size_t size = (bytes + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, size);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(memory, size, MADV_HUGEPAGE);
#endif
  return memory;
}

}  // namespace halfmoon
