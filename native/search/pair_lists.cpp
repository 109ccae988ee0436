#include "search/pair_lists.hpp"

#include <stdexcept>

#include "math/parallel.hpp"

namespace scree {
namespace {

uint64_t keyOf(Pair pair) { return (uint64_t{pair.first} << 32) | pair.second; }
bool comesBefore(Pair a, Pair b) { return keyOf(a) < keyOf(b); }

// The candidates around the last cell asked for, which is mostly the next one too.
struct Surroundings {
  CellIndex centre{noBody, noBody, noBody};
  std::array<Range, Grid::maximumRanges + 1> ranges{};
  int count = 0;
  size_t bodies = 0;

  void moveTo(const Grid& grid, const Level& level, const CellIndex& index, uint32_t body) {
    if (index[0] == centre[0] && index[1] == centre[1] && index[2] == centre[2]) return;
    centre = index;
    count = grid.rangesAround(level, index, body, ranges.data());
    bodies = 0;
    for (int range = 0; range < count; ++range) bodies += ranges[range].end - ranges[range].begin;
  }
};

bool outOfReach(const Level& level, const Place& place, const SearchView& view) {
  const double reach = (place.radius + level.largestRadius + view.margin) * (1 + 1e-6);
  for (int axis = 0; axis < 3; ++axis) {
    if (view.cell.period[axis] < infinity) continue;
    const double position = place.position[axis];
    if (level.bounds.lower[axis] - position > reach || position - level.bounds.upper[axis] > reach)
      return true;
  }
  return false;
}

}  // namespace

void PairList::seal(int historyStride) {
  count = static_cast<uint32_t>(pairs.size());
  stride = historyStride;
  standing.reset((size_t{count} + 7) / 8 * 8);
  std::fill_n(standing.begin(), count, nearestPair);
  std::fill(standing.begin() + count, standing.end(), paddingPair);
  history.reset(pairs.size() * stride);
}

void PairList::planFetches() {
  constexpr uint32_t near = 1500;  // bodies: more than a slab of a tile of the grid holds
  windows.clear();
  farBodies.clear();
  uint32_t frontier = 0;
  for (uint32_t begin = 0; begin < count; begin += Window::size) {
    const uint32_t end = std::min(begin + Window::size, count);
    const uint32_t limit = std::min(pairs[begin].first, pairs[begin].second) + near;
    uint32_t* far = farBodies.extend(end - begin);
    for (uint32_t index = begin; index < end; ++index) {
      const uint32_t later = std::max(pairs[index].first, pairs[index].second);
      *far = later;
      far += later >= limit ? 1 : 0;
      frontier = std::max(frontier, later >= limit ? 0 : later);
    }
    farBodies.resize(far - farBodies.data());
    windows.push({frontier, static_cast<uint32_t>(farBodies.size())});
  }
  for (int spare = 0; spare < 2; ++spare) windows.push({frontier, static_cast<uint32_t>(farBodies.size())});
}

int PairLists::ownerOf(uint32_t body) const {
  const auto share = std::upper_bound(shareEnds_.begin(), shareEnds_.end(), body) - shareEnds_.begin();
  return static_cast<int>(share % static_cast<std::ptrdiff_t>(shares.size()));
}

size_t PairLists::size() const {
  size_t total = 0;
  for (const Share& share : shares) total += share.interior.count + share.border.count / 2;
  return total;
}

void PairLists::release() {
  held_.resize(shares.size());
  if (shares.empty()) return;
  heldStride_ = shares[0].interior.stride;
  onThreads(static_cast<int>(shares.size()), [&](int thread) {
    Share& share = shares[thread];
    Held& held = held_[thread];
    const size_t most = size_t{share.interior.count} + share.border.count;
    held.pairs.reset(most);
    held.history.reset(most * heldStride_);
    size_t count = 0;
    forEachTouching(share, [&](Pair pair, const double* history, int stride) {
      held.pairs[count] = pair;
      for (int row = 0; row < stride; row += 4)
        std::memcpy(&held.history[count * stride + row], history + row, 32);
      ++count;
    });
    held.pairs.resize(count);
    share.interior.count = share.border.count = 0;
  });
}

void PairLists::renumber(std::span<const uint32_t> newIndex) {
  if (held_.empty()) return;
  onThreads(static_cast<int>(held_.size()), [&](int thread) {
    for (Pair& pair : held_[thread].pairs) {
      if (pair.first == noBody || pair.second == noBody) continue;
      pair = {newIndex[pair.first], newIndex[pair.second]};
    }
  });
}

void PairLists::build(const Grid& grid, const Bodies& bodies, const SearchView& view, const Kernels& kernels,
                      std::span<const double> cuts, int historyStride) {
  const auto threads = static_cast<int>(cuts.size());
  shares.resize(threads);
  shareEnds_.clear();
  for (Share& share : shares) share.bodies.clear();
  for (const Level& level : grid.levels()) {
    const double count = level.bodies.end - level.bodies.begin;
    uint32_t begin = level.bodies.begin;
    for (int thread = 0; thread < threads; ++thread) {
      const uint32_t end = level.bodies.begin + static_cast<uint32_t>(count * cuts[thread]);
      shares[thread].bodies.push_back({begin, end});
      shareEnds_.push_back(begin = end);
    }
  }

  firstPair_.reset(bodies.size());
  std::vector<std::vector<Pair>> crossing(threads);
  onThreads(threads, [&](int thread) {
    search(grid, bodies, view, kernels, shares[thread], crossing[thread]);
    shares[thread].interior.seal(historyStride);
    shares[thread].interior.planFetches();
  });
  if (!held_.empty())
    onThreads(static_cast<int>(held_.size()), [&](int thread) { placeInterior(held_[thread]); });
  buildBorders(bodies, crossing, historyStride);
  for (Held& held : held_) held.pairs.clear();
}

// Each body looks at the later bodies of its own level and at all coarser levels.
void PairLists::search(const Grid& grid, const Bodies& bodies, const SearchView& view, const Kernels& kernels,
                       Share& share, std::vector<Pair>& crossing) {
  // Far more than any packing needs: it is reached when spheres lie on top of one another.
  const size_t mostPairs = std::min<size_t>(200 * bodies.size() + 1000000, UINT32_MAX - 8);
  const std::vector<Level>& levels = grid.levels();
  std::vector<Surroundings> around(levels.size());
  Buffer<uint32_t> found;
  Buffer<Pair>& pairs = share.interior.pairs;
  pairs.clear();
  for (size_t own = 0; own < levels.size(); ++own) {
    const Range range = share.bodies[own];
    for (uint32_t body = range.begin; body < range.end; ++body) {
      firstPair_[body] = static_cast<uint32_t>(pairs.size());
      const Place& place = bodies.place[body];
      const uint32_t id = bodies.id[body];
      for (size_t level = own; level < levels.size(); ++level) {
        if (level != own && outOfReach(levels[level], place, view)) continue;
        Surroundings& near = around[level];
        near.moveTo(grid, levels[level], levels[level].cellOf(place.position), body);
        found.reset(near.bodies + 8);
        const uint32_t* end =
            kernels.findNeighbours(view, body, near.ranges.data(), near.count, found.data());
        const Range owned = share.bodies[level];
        Pair* tail = pairs.extend(end - found.data());
        for (const uint32_t* other = found.data(); other != end; ++other) {
          const uint32_t first = id < bodies.id[*other] ? body : *other;
          *tail = {first, first ^ body ^ *other};
          if (*other >= owned.begin && *other < owned.end) {
            ++tail;
          } else {
            crossing.push_back(*tail);
          }
        }
        pairs.resize(tail - pairs.data());
      }
      if (pairs.size() + crossing.size() > mostPairs) {
        throw std::runtime_error(
            "the spheres have over 400 neighbours each. Check that radii and positions are in the same unit, "
            "and that listMargin, if given, is less than a radius.");
      }
    }
  }
}

// Rolling resistance can be switched on in mid-run; its history is last, and starts from zero.
void PairLists::restore(const Held& held, size_t index, PairList& list, size_t slot) const {
  double* target = &list.history[slot * list.stride];
  for (int row = 0; row < list.stride; row += 4) {
    if (row < heldStride_) {
      std::memcpy(target + row, &held.history[index * heldStride_ + row], 32);
    } else {
      std::memset(target + row, 0, 32);
    }
  }
  list.standing[slot] = touchingPair;
}

void PairLists::placeInterior(Held& held) {
  held.unplaced.clear();
  Range owned{};
  PairList* list = nullptr;
  for (uint32_t index = 0; index < held.pairs.size(); ++index) {
    const Pair pair = held.pairs[index];
    if (pair.first == noBody || pair.second == noBody) continue;
    const uint32_t earlier = std::min(pair.first, pair.second);
    if (!list || earlier < owned.begin || earlier >= owned.end) {
      const auto end = std::upper_bound(shareEnds_.begin(), shareEnds_.end(), earlier);
      owned = {end == shareEnds_.begin() ? 0 : end[-1], *end};
      list = &shares[ownerOf(earlier)].interior;
    }
    const uint32_t end = earlier + 1 < owned.end ? firstPair_[earlier + 1] : list->count;
    uint32_t slot = firstPair_[earlier];
    while (slot < end && keyOf(list->pairs[slot]) != keyOf(pair)) ++slot;
    if (slot < end) {
      restore(held, index, *list, slot);
    } else {
      held.unplaced.push_back(index);
    }
  }
}

// The border lists also take any held pair that has flown apart by more than the margin in one step,
// so that its opening is accounted for with any margin.
void PairLists::buildBorders(const Bodies& bodies, const std::vector<std::vector<Pair>>& crossing,
                             int historyStride) {
  for (Share& share : shares) share.border.pairs.clear();
  const auto forOwners = [&](Pair pair, const auto& use) {
    const int first = ownerOf(pair.first), second = ownerOf(pair.second);
    use(shares[first].border);
    if (second != first) use(shares[second].border);
  };
  const auto add = [&](Pair pair) { forOwners(pair, [&](PairList& list) { list.pairs.push(pair); }); };
  for (const auto& pairs : crossing) std::for_each(pairs.begin(), pairs.end(), add);
  for (const Held& held : held_) {
    for (const uint32_t index : held.unplaced) add(held.pairs[index]);
  }
  onThreads(static_cast<int>(shares.size()), [&](int thread) {
    Buffer<Pair>& pairs = shares[thread].border.pairs;
    std::sort(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return comesBefore(a, b); });
    const Pair* end =
        std::unique(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return keyOf(a) == keyOf(b); });
    pairs.resize(end - pairs.begin());
    Share& share = shares[thread];
    share.border.seal(historyStride);
    share.border.targets.reset(pairs.size());
    for (size_t index = 0; index < pairs.size(); ++index) {
      const auto ownOr = [&](uint32_t body) {
        return share.owns(body) ? body : bodies.discardRow(thread, index);
      };
      share.border.targets[index] = {ownOr(pairs[index].first), ownOr(pairs[index].second)};
    }
  });
  for (const Held& held : held_) {
    for (const uint32_t index : held.unplaced) {
      forOwners(held.pairs[index], [&](PairList& list) {
        const Pair* pairs = list.pairs.data();
        restore(held, index, list,
                std::lower_bound(pairs, pairs + list.count, held.pairs[index], comesBefore) - pairs);
      });
    }
  }
}

}  // namespace scree
