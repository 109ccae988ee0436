#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

namespace scree {

// Cache-line aligned memory. Large blocks are mapped, so that freeing them returns them to the system.
void* allocateBlock(size_t bytes);
void releaseBlock(void* block, size_t bytes) noexcept;

// Gives back the pages of a large block as a loop passes them, so that it and its copy are never both whole.
class Drain {
 public:
  explicit Drain(const double* start) : next_(start) {}

  // What lies from `kept` to `reached` will not be read again.
  void pass(const double* kept, const double* reached) {
    constexpr std::ptrdiff_t stretch = 1 << 22;
    if (reached - next_ < stretch) return;
    discard(std::max(kept, next_), reached);
    next_ = reached;
  }

 private:
  static void discard(const double* begin, const double* end);

  const double* next_;
};

// Like std::vector for plain data, but aligned, and new items are left as they are: pages that are
// never written take no memory.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { releaseBlock(items_, capacity_ * sizeof(T)); }

  void resize(size_t size) {
    if (size > capacity_) grow(size);
    size_ = size;
  }

  // Resizes without keeping the contents.
  void reset(size_t size) {
    size_ = 0;
    resize(size);
  }

  // Adds `count` items and returns the first.
  T* extend(size_t count) {
    resize(size_ + count);
    return items_ + size_ - count;
  }

  void push(const T& item) { *extend(1) = item; }
  void clear() { size_ = 0; }

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return items_; }
  [[nodiscard]] const T* data() const { return items_; }
  T& operator[](size_t index) { return items_[index]; }
  const T& operator[](size_t index) const { return items_[index]; }
  T* begin() { return items_; }
  T* end() { return items_ + size_; }
  [[nodiscard]] const T* begin() const { return items_; }
  [[nodiscard]] const T* end() const { return items_ + size_; }

  void swap(Buffer& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  [[gnu::noinline]] void grow(size_t size) {
    const size_t capacity = std::max(size + size / 4 + 16, 2 * capacity_);
    T* items = static_cast<T*>(allocateBlock(capacity * sizeof(T)));
    if (size_ > 0) std::memcpy(items, items_, size_ * sizeof(T));
    releaseBlock(items_, capacity_ * sizeof(T));
    items_ = items;
    capacity_ = capacity;
  }

  T* items_ = nullptr;
  size_t size_ = 0, capacity_ = 0;
};

}  // namespace scree
