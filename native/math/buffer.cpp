#include "math/buffer.hpp"

#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <new>

namespace scree {

constexpr size_t mappedFrom = size_t{256} * 1024;
constexpr size_t page = 4096;
constexpr std::align_val_t cacheLine{64};

void* allocateBlock(size_t bytes) {
  if (bytes < mappedFrom) return ::operator new(bytes, cacheLine);
  void* block = mmap(nullptr, bytes + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(block, bytes + page, MADV_HUGEPAGE);  // only a hint
#endif
  // Columns that start at one place in a page would be taken for each other by the processor's store buffer.
  static std::atomic<size_t> turn;
  return static_cast<char*>(block) + 64 * (23 * turn++ % 64);
}

void Drain::discard(const double* begin, const double* end) {
  constexpr uintptr_t hugePage = 1 << 21;
  const uintptr_t lead = -reinterpret_cast<uintptr_t>(begin) % hugePage,
                  bytes = (end - begin) * sizeof(double);
  if (bytes > lead)
    madvise(const_cast<double*>(begin) + lead / sizeof(double), (bytes - lead) / hugePage * hugePage,
            MADV_DONTNEED);
}

void releaseBlock(void* block, size_t bytes) noexcept {
  if (bytes < mappedFrom) {
    ::operator delete(block, cacheLine);
  } else {
    munmap(static_cast<char*>(block) - reinterpret_cast<uintptr_t>(block) % page, bytes + page);
  }
}

}  // namespace scree
