#include "math/buffer.hpp"

#include <sys/mman.h>

#include <new>

namespace scree {

constexpr size_t mappedFrom = size_t{256} * 1024;
constexpr std::align_val_t cacheLine{64};

void* allocateBlock(size_t bytes) {
  if (bytes < mappedFrom) return ::operator new(bytes, cacheLine);
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);  // only a hint
#endif
  return block;
}

void releaseBlock(void* block, size_t bytes) noexcept {
  if (bytes < mappedFrom) {
    ::operator delete(block, cacheLine);
  } else {
    munmap(block, bytes);
  }
}

}  // namespace scree
