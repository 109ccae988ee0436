#pragma once

// Verlet lists of the pairs of spheres that are within the margin of touching, with their histories.
//
// Each thread owns a share of each level of the grid. Its interior pairs are in order of their
// earlier body, so a body has all its forces as soon as the sweep has passed it. A pair that joins
// two threads' bodies is in the border list of both; each computes it alike and keeps its own half.
// A pair with a ghost is in a list of its own, and its owner does the same.

#include <vector>

#include "search/grid.hpp"

namespace scree {

// Rolling resistance and the parts of laws can be added in mid-run; their history comes last, and starts from
// zero.
inline void copyHistory(const double* source, int sourceStride, double* target, int targetStride) {
  for (int row = 0; row < targetStride; row += 4) {
    if (row < sourceStride) {
      std::memcpy(target + row, source + row, 32);
    } else {
      std::memset(target + row, 0, 32);
    }
  }
}

// Touching pairs while they are in no list.
struct alignas(64) HeldPairs {
  Buffer<Pair> pairs;
  Buffer<double> history;
  int stride = 0;

  [[nodiscard]] const double* historyOf(size_t index) const { return history.data() + index * stride; }
};

struct PairList {
  Buffer<Pair> pairs;
  Buffer<uint8_t> standing;
  Buffer<double> history;
  Buffer<Pair> targets;
  Buffer<Window> windows;
  Buffer<uint32_t> farBodies;
  uint32_t count = 0;
  int stride = 0;

  // Pads the pairs and makes room for their histories, with none touching.
  void seal(int historyStride);

  // Notes what each window will read, for a list in sweep order.
  void planFetches();

  PairView view() {
    return {pairs.data(),
            standing.data(),
            history.data(),
            targets.data(),
            windows.empty() ? nullptr : windows.data(),
            farBodies.data(),
            count,
            stride};
  }
};

struct alignas(64) Share {
  std::vector<Range> bodies;  // ascending
  PairList interior, border, withGhosts;
  std::vector<Pair> shaped;  // those that it has found with a body that is no sphere; see grains/lists.hpp
  std::vector<uint32_t> deferred;  // the bodies in `withGhosts` that are ours

  [[nodiscard]] bool owns(uint32_t body) const {
    return std::any_of(bodies.begin(), bodies.end(),
                       [&](Range range) { return body >= range.begin && body < range.end; });
  }

  // Calls `visit(pair, history, stride)` for each pair that touched in the last step: once among all shares.
  template <class Visit>
  void forEachTouching(const Visit& visit) const {
    for (const PairList* list : {&interior, &border, &withGhosts}) {
      for (size_t index = 0; index < list->count; ++index) {
        if (list->standing[index] != touchingPair || (list == &border && !owns(list->pairs[index].first)))
          continue;
        visit(list->pairs[index], &list->history[index * list->stride], list->stride);
      }
    }
  }
};

class PairLists {
 public:
  std::vector<Share> shares;
  std::vector<HeldPairs> held;
  std::vector<HeldPairs> arrivals;  // by id, since their bodies may not be here yet

  // Takes the touching pairs out of the lists, to hold them while bodies are moved about.
  void release();

  // Follows held pairs to their bodies' new indices; a pair with `noBody` is dropped.
  void renumber(std::span<const uint32_t> newIndex);

  // Lists the pairs and puts the held histories back. `cuts` end the threads' shares, from 0 to 1.
  void build(const Grid& grid, Bodies& bodies, const SearchView& view, const Kernels& kernels,
             std::span<const double> cuts, int historyStride);

  [[nodiscard]] int ownerOf(uint32_t body) const;
  [[nodiscard]] size_t size() const;

 private:
  void search(const Grid& grid, const Bodies& bodies, const SearchView& view, const Kernels& kernels,
              Share& share, std::vector<Pair>& crossing);
  // Leaves in `pairs` those that it has no place for.
  void placeInterior(HeldPairs& pairs);
  void admitArrivals(Bodies& bodies);
  void buildBorders(Bodies& bodies, const std::vector<std::vector<Pair>>& crossing, int historyStride);

  std::vector<uint32_t> shareEnds_;  // by level, then thread
  Buffer<uint32_t> firstPair_;       // for each body, in its owner's interior list
};

}  // namespace scree
