#pragma once

#include <array>
#include <cstddef>

#include "math/parallel.hpp"
#include "math/vector.hpp"

// The loops give the same bits at any width.
#if defined(__x86_64__)
#define SCREE_WIDE [[gnu::target_clones("avx2", "default")]]
#else
#define SCREE_WIDE
#endif

namespace scree {

// Equal boxes. Outside the solver they are numbered along x first, then y.
struct Lattice {
  std::array<int, 3> counts{};
  Vector lower, spacing;  // m
  std::array<bool, 3> periodic{};

  [[nodiscard]] size_t size() const { return static_cast<size_t>(counts[0]) * counts[1] * counts[2]; }

  // Nothing can vary along one periodic cell.
  [[nodiscard]] bool varies(int axis) const { return counts[axis] > 1 || !periodic[axis]; }

  template <class Archive>
  void archive(Archive& fields) {
    fields(counts, lower, spacing, periodic);
  }
};

using Offset = std::ptrdiff_t;
using Place3 = std::array<int, 3>;

// An array over a lattice with two layers of ghosts all round. A value on a face has the index of the cell
// above it.
struct Padded {
  static constexpr int ghosts = 2;

  Place3 counts{};
  std::array<Offset, 3> strides{};
  size_t size = 0;
  int threads = 1;

  Padded(const Place3& cells, int mostThreads) : counts(cells) {
    Offset stride = 1;
    for (int axis = 0; axis < 3; ++axis) {
      strides[axis] = stride;
      stride *= cells[axis] + 2 * ghosts;
    }
    // A stencil on the last face reads one layer further, though nothing depends on it.
    size = static_cast<size_t>(stride + strides[2]);
    const Offset worthwhile = Offset{cells[0]} * cells[1] * cells[2] / 4096;
    threads = worthwhile < 1 ? 1 : (worthwhile < mostThreads ? static_cast<int>(worthwhile) : mostThreads);
  }

  [[nodiscard]] Offset at(int x, int y, int z) const {
    return x + ghosts + (y + ghosts) * strides[1] + (z + ghosts) * strides[2];
  }

  // Calls `visit(first, length, row)` for each row along x of the block from 0 to `ends`, on threads.
  template <class Visit>
  void forRows(const Place3& ends, const Visit& visit) const {
    inShares(threads, static_cast<size_t>(ends[1]) * ends[2], [&](size_t begin, size_t end, int) {
      for (size_t row = begin; row < end; ++row)
        visit(at(0, static_cast<int>(row % ends[1]), static_cast<int>(row / ends[1])), Offset{ends[0]}, row);
    });
  }

  // Calls `visit(index)` for the first cell of each line along an axis. With a `margin`, the lines of ghosts
  // count.
  template <class Visit>
  void forLines(int axis, int margin, const Visit& visit) const {
    const int inner = axis == 0 ? 1 : 0, outer = axis == 2 ? 1 : 2;
    for (int far = -margin; far < counts[outer] + margin; ++far) {
      for (int near = -margin; near < counts[inner] + margin; ++near)
        visit(at(0, 0, 0) + near * strides[inner] + far * strides[outer]);
    }
  }
};

}  // namespace scree
