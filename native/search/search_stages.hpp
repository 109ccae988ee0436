#pragma once

// The vector loops of the search: which spheres are near, and which of those touch.

#include "math/lane_rows.hpp"
#include "search/periodic_lanes.hpp"
#include "step/kernels.hpp"

namespace scree {
inline namespace SCREE_LANES {

template <class Distance>
inline uint32_t* findWithin(const SearchView& view, uint32_t body, const Range* ranges, int count,
                            uint32_t* found, const Distance squaredDistance) {
  const LaneVector centre =
      splat(Vector{view.position[0][body], view.position[1][body], view.position[2][body]});
  const double ownReach = view.radius[body] + view.margin;
  for (int index = 0; index < count; ++index) {
    const uint32_t begin = ranges[index].begin > body ? ranges[index].begin : body + 1,
                   end = ranges[index].end;
    for (uint32_t group = begin; group < end; group += 8) {
      unsigned near = 0;
      for (int lane = 0; lane < 8; lane += width) {
        const uint32_t other = group + lane;
        const LaneVector position{load(view.position[0] + other), load(view.position[1] + other),
                                  load(view.position[2] + other)};
        const Lanes reach = load(view.radius + other) + ownReach;
        near |= packMask(squaredDistance(position - centre) <= reach * reach) << lane;
      }
      const uint32_t left = end - group;
      found = appendSetBits(found, near & ((1U << (left < 8 ? left : 8)) - 1), group);
    }
  }
  return found;
}

[[gnu::flatten]] inline uint32_t* findNeighbours(const SearchView& view, uint32_t body, const Range* ranges,
                                                 int count, uint32_t* found) {
  const Cell& cell = *view.cell;
  return cell.skewed ? findWithin(view, body, ranges, count, found, SkewedDistance{cell})
                     : findWithin(view, body, ranges, count, found, UprightDistance{cell.period});
}

// A bit for each of eight standings that is at most `limit`. Both are below 128, so no byte borrows.
inline unsigned atMost(const uint8_t* standings, uint8_t limit) {
  constexpr uint64_t ones = 0x0101010101010101;
  uint64_t word = 0;
  __builtin_memcpy(&word, standings, sizeof word);
  return (((((0x80U + limit) * ones - word) >> 7) & ones) * 0x0102040810204080) >> 56;
}

// Tests the pairs of one window that may have come into touch, and sets their bits in `active`.
template <class Distance>
inline void testPairs(const BodyView& bodies, const PairView& list, const TouchTest& test,
                      const uint32_t* due, const uint32_t* end, uint32_t window, uint8_t* active,
                      const Distance squaredDistance) {
  const Place* place = bodies.place;
  const Pair* pairs = list.pairs;
  const double reachFactor = bodies.reach;
  for (; due < end; due += width) {
    const Rows first = loadRows([&](int lane) { return &place[pairs[due[lane]].first].position.x; });
    const Rows second = loadRows([&](int lane) { return &place[pairs[due[lane]].second].position.x; });
    const Lanes reach = (first.scalar + second.scalar) * reachFactor,
                squared = squaredDistance(second.vector - first.vector);
    if (test.levelsPerMetre > 0) {
      const Lanes level =
          minimum(maximum((squareRoot(squared) - reach) * test.levelsPerMetre, Lanes{}), splat(gapLevels));
      for (int lane = 0; lane < width; ++lane)
        list.standing[due[lane]] = nearestPair + static_cast<int>(level[lane]);
    }
    for (unsigned touching = packMask(squared <= reach * reach); touching != 0; touching &= touching - 1) {
      const size_t pair = due[__builtin_ctz(touching)];
      active[(pair - window) / 8] |= 1U << (pair % 8);
      if (!test.commit) continue;
      list.standing[pair] = touchingPair;
      for (int row = 0; row < list.stride; row += 4)
        __builtin_memset(list.history + pair * list.stride + row, 0, 32);
    }
  }
}

[[gnu::flatten]] inline void findTouching(const BodyView& bodies, const PairView& list, const TouchTest& test,
                                          PairQueue& queue) {
  if (queue.tail - queue.head >= 2 * blockSize || queue.next >= list.count) return;
  __builtin_memmove(queue.waiting, queue.waiting + queue.head, sizeof(uint32_t) * (queue.tail - queue.head));
  uint32_t* tail = queue.waiting + (queue.tail - queue.head);
  while (tail < queue.waiting + 2 * std::ptrdiff_t{blockSize} && queue.next < list.count) {
    const uint32_t window = queue.next, left = list.count - window;
    const uint32_t groups = ((left < Window::size ? left : Window::size) + 7) / 8;
    if (list.windows) {
      const Window* now = list.windows + window / Window::size;
      for (uint32_t far = now[0].farEnd; far < now[1].farEnd; ++far) {
        const size_t body = list.farBodies[far];
        __builtin_prefetch(bodies.place + body);
        __builtin_prefetch(bodies.motion + body);
        __builtin_prefetch(bodies.load + body);
      }
    }
    const uint8_t* standing = list.standing + window;
    for (size_t ahead = 0; ahead < Window::size; ahead += 64)
      __builtin_prefetch(standing + 2 * size_t{Window::size} + ahead);
    const uint8_t farthest = test.farthest;
    uint8_t active[Window::size / 8];
    // Most stores go to its start, and are slow if that straddles a page.
    alignas(64) uint32_t due[Window::size + 8];
    uint32_t* end = due;
    for (size_t group = 0; group < groups; ++group) {
      const unsigned touching = atMost(standing + 8 * group, touchingPair);
      active[group] = touching;
      end = appendSetBits(end, atMost(standing + 8 * group, farthest) & ~touching, window + 8 * group);
    }
    // Testing the last pair again does no harm.
    for (int lane = 0; lane < width && end != due; ++lane) end[lane] = end[-1];
    if (bodies.cell->skewed) {
      testPairs(bodies, list, test, due, end, window, active, SkewedDistance{*bodies.cell});
    } else {
      testPairs(bodies, list, test, due, end, window, active, UprightDistance{bodies.cell->period});
    }
    for (uint32_t group = 0; group < groups; ++group)
      tail = appendSetBits(tail, active[group], window + 8 * group);
    queue.next += 8 * groups;
  }
  queue.head = 0;
  queue.tail = static_cast<int>(tail - queue.waiting);
  // Filler for a last, short block.
  for (int lane = 0; lane < 8 && queue.tail > 0; ++lane) tail[lane] = tail[-1];
}

}  // namespace SCREE_LANES
}  // namespace scree
