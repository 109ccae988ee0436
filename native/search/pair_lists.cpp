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

bool outOfReach(const Level& level, const Place& place, double radius, const SearchView& view) {
  const double reach = (radius + level.largestRadius + view.margin + view.ghostAllowance) * (1 + 1e-6);
  for (int axis = 0; axis < 3; ++axis) {
    if (view.cell->isPeriodic(axis)) continue;
    const double position = place.position[axis];
    if (level.bounds.lower[axis] - position > reach || position - level.bounds.upper[axis] > reach)
      return true;
  }
  return false;
}

void restore(const HeldPairs& held, size_t index, PairList& list, size_t slot) {
  copyHistory(held.historyOf(index), held.stride, &list.history[slot * list.stride], list.stride);
  list.standing[slot] = touchingPair;
}

// Sorts a border list, and sends the forces on bodies that are not the thread's own to its discard rows.
void sealBorder(PairList& list, const Share& share, const Bodies& bodies, int thread, int historyStride) {
  Buffer<Pair>& pairs = list.pairs;
  std::sort(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return comesBefore(a, b); });
  pairs.resize(std::unique(pairs.begin(), pairs.end(), [](Pair a, Pair b) { return keyOf(a) == keyOf(b); }) -
               pairs.begin());
  list.seal(historyStride);
  list.targets.reset(pairs.size());
  for (size_t index = 0; index < pairs.size(); ++index) {
    const auto ownOr = [&](uint32_t body) {
      return share.owns(body) && isOwn(bodies.motion[body]) ? body : bodies.discardRow(thread, index);
    };
    list.targets[index] = {ownOr(pairs[index].first), ownOr(pairs[index].second)};
  }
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
  held.resize(shares.size());
  if (shares.empty()) return;
  onThreads(static_cast<int>(shares.size()), [&](int thread) {
    Share& share = shares[thread];
    HeldPairs& own = held[thread];
    const size_t most = size_t{share.interior.count} + share.border.count + share.withGhosts.count;
    own.stride = share.interior.stride;
    own.pairs.reset(most);
    own.history.reset(most * own.stride);
    size_t count = 0;
    const Buffer<double>& interior = share.interior.history;
    Drain drain(interior.data());
    share.forEachTouching([&](Pair pair, const double* history, int stride) {
      if (history >= interior.begin() && history < interior.end()) drain.pass(interior.data(), history);
      own.pairs[count] = pair;
      copyHistory(history, stride, &own.history[count++ * stride], stride);
    });
    own.pairs.resize(count);
    share.interior.count = share.border.count = share.withGhosts.count = 0;
  });
}

void PairLists::renumber(std::span<const uint32_t> newIndex) {
  if (held.empty()) return;
  onThreads(static_cast<int>(held.size()), [&](int thread) {
    for (Pair& pair : held[thread].pairs) {
      if (pair.first == noBody || pair.second == noBody) continue;
      pair = {newIndex[pair.first], newIndex[pair.second]};
    }
  });
}

// A pair whose other end has been removed is dropped.
void PairLists::admitArrivals(Bodies& bodies) {
  for (HeldPairs& arrived : arrivals) {
    for (Pair& pair : arrived.pairs) pair = {bodies.find(pair.first), bodies.find(pair.second)};
    held.push_back(std::move(arrived));
  }
  arrivals.clear();
}

void PairLists::build(const Grid& grid, Bodies& bodies, const SearchView& view, const Kernels& kernels,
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
  const size_t ownHeld = held.size();
  admitArrivals(bodies);
  inShares(threads, held.size(), [&](size_t begin, size_t end, int) {
    for (size_t index = begin; index < end; ++index) placeInterior(held[index]);
  });
  buildBorders(bodies, crossing, historyStride);
  held.resize(ownHeld);
  for (HeldPairs& pairs : held) pairs.pairs.clear();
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
  share.shaped.clear();
  const bool hasForms = !bodies.form.empty();
  for (size_t own = 0; own < levels.size(); ++own) {
    const Range range = share.bodies[own];
    for (uint32_t body = range.begin; body < range.end; ++body) {
      firstPair_[body] = static_cast<uint32_t>(pairs.size());
      const Place& place = bodies.place[body];
      const Vector along = view.cell->along(place.position);
      const uint32_t id = bodies.id[body];
      const bool ghost = view.ghosts && view.ghosts[body];
      for (size_t level = own; level < levels.size(); ++level) {
        if (level != own && outOfReach(levels[level], place, view.radius[body], view)) continue;
        Surroundings& near = around[level];
        near.moveTo(grid, levels[level], levels[level].cellOf(along), body);
        found.reset(near.bodies + 8);
        const uint32_t* end =
            kernels.findNeighbours(view, body, near.ranges.data(), near.count, found.data());
        const Range owned = share.bodies[level];
        Pair* tail = pairs.extend(end - found.data());
        for (const uint32_t* other = found.data(); other != end; ++other) {
          const uint32_t first = id < bodies.id[*other] ? body : *other;
          *tail = {first, first ^ body ^ *other};
          const bool otherGhost = view.ghosts && view.ghosts[*other];
          if (hasForms && (isShaped(bodies.motion[body]) || isShaped(bodies.motion[*other]))) {
            if (!ghost || !otherGhost) share.shaped.push_back(*tail);
          } else if (*other >= owned.begin && *other < owned.end && !ghost && !otherGhost) {
            ++tail;
          } else if (!ghost || !otherGhost) {
            crossing.push_back(*tail);
          }
        }
        pairs.resize(tail - pairs.data());
      }
      if (pairs.size() + crossing.size() + share.shaped.size() / 4 > mostPairs) {
        throw std::runtime_error(
            "the spheres have over 400 neighbours each. Check that radii and positions are in the same unit, "
            "and that listMargin, if given, is less than a radius.");
      }
    }
  }
}

void PairLists::placeInterior(HeldPairs& pairs) {
  size_t unplaced = 0;
  Drain drain(pairs.history.data());
  Range owned{};
  PairList* list = nullptr;
  for (uint32_t index = 0; index < pairs.pairs.size(); ++index) {
    const Pair pair = pairs.pairs[index];
    if (pair.first == noBody || pair.second == noBody) continue;
    drain.pass(pairs.historyOf(unplaced), pairs.historyOf(index));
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
      restore(pairs, index, *list, slot);
    } else {
      std::memmove(&pairs.history[unplaced * pairs.stride], pairs.historyOf(index),
                   pairs.stride * sizeof(double));
      pairs.pairs[unplaced++] = pair;
    }
  }
  pairs.pairs.resize(unplaced);
}

// The border lists also take any held pair that has flown apart by more than the margin in one step,
// so that its opening is accounted for with any margin.
void PairLists::buildBorders(Bodies& bodies, const std::vector<std::vector<Pair>>& crossing,
                             int historyStride) {
  for (Share& share : shares) {
    share.border.pairs.clear();
    share.withGhosts.pairs.clear();
  }
  const auto forOwners = [&](Pair pair, const auto& use) {
    Share &first = shares[ownerOf(pair.first)], &second = shares[ownerOf(pair.second)];
    const bool firstIsOwn = isOwn(bodies.motion[pair.first]), secondIsOwn = isOwn(bodies.motion[pair.second]);
    if (firstIsOwn != secondIsOwn) use((firstIsOwn ? first : second).withGhosts);
    if (!firstIsOwn || !secondIsOwn) return;
    use(first.border);
    if (&second != &first) use(second.border);
  };
  const auto add = [&](Pair pair) { forOwners(pair, [&](PairList& list) { list.pairs.push(pair); }); };
  for (const auto& pairs : crossing) std::for_each(pairs.begin(), pairs.end(), add);
  for (const HeldPairs& pairs : held) std::for_each(pairs.pairs.begin(), pairs.pairs.end(), add);
  onThreads(static_cast<int>(shares.size()), [&](int thread) {
    sealBorder(shares[thread].border, shares[thread], bodies, thread, historyStride);
    sealBorder(shares[thread].withGhosts, shares[thread], bodies, thread, historyStride);
  });
  for (Share& share : shares) {
    share.deferred.clear();
    for (const Pair target : share.withGhosts.targets) {
      const uint32_t body = std::min(target.first, target.second);
      if ((bodies.motion[body].tag & deferredBit) == 0) share.deferred.push_back(body);
      bodies.motion[body].tag |= deferredBit;
    }
    std::sort(share.deferred.begin(), share.deferred.end());
  }
  for (const HeldPairs& pairs : held) {
    for (size_t index = 0; index < pairs.pairs.size(); ++index) {
      forOwners(pairs.pairs[index], [&](PairList& list) {
        const Pair* listed = list.pairs.data();
        restore(pairs, index, list,
                std::lower_bound(listed, listed + list.count, pairs.pairs[index], comesBefore) - listed);
      });
    }
  }
}

}  // namespace scree
