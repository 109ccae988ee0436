#pragma once

// The vector stages that know about spheres: the neighbour test, the touch test, geometry and sums.

#include "math/lane_rows.hpp"
#include "step/block_lanes.hpp"
#include "step/kernels.hpp"

namespace scree {
inline namespace SCREE_LANES {

// Positions lie within the cell, so the nearest periodic image is at most one period away.
inline Lanes nearestImage(Lanes offset, double period) {
  const Lanes wrapped = offset - fromBits((bitsOf(offset) & INT64_MIN) | bitsOf(splat(period)));
  return select(magnitude(wrapped) < magnitude(offset), wrapped, offset);
}

inline LaneVector nearestImage(const LaneVector& offset, const Cell& cell) {
  return {nearestImage(offset.x, cell.period.x), nearestImage(offset.y, cell.period.y),
          nearestImage(offset.z, cell.period.z)};
}

// The squared length of `nearestImage`, to the bit.
inline Lanes squaredDistance(const LaneVector& offset, const Cell& cell) {
  const auto shortest = [](Lanes along, double period) {
    return minimum(period - magnitude(along), magnitude(along));
  };
  const LaneVector nearest{shortest(offset.x, cell.period.x), shortest(offset.y, cell.period.y),
                           shortest(offset.z, cell.period.z)};
  return dot(nearest, nearest);
}

[[gnu::flatten]] inline uint32_t* findNeighbours(const SearchView& view, uint32_t body, const Range* ranges,
                                                 int count, uint32_t* found) {
  const LaneVector centre =
      splat(Vector{view.position[0][body], view.position[1][body], view.position[2][body]});
  const double ownReach = view.radius[body] + view.margin;
  const Cell cell = view.cell;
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
        near |= packMask(squaredDistance(position - centre, cell) <= reach * reach) << lane;
      }
      const uint32_t left = end - group;
      found = appendSetBits(found, near & ((1U << (left < 8 ? left : 8)) - 1), group);
    }
  }
  return found;
}

// Eight bytes of 0 or 1, as the bits of one.
inline unsigned packBytes(const uint8_t* bytes) {
  uint64_t word = 0;
  __builtin_memcpy(&word, bytes, sizeof word);
  return (word * 0x0102040810204080) >> 56;
}

[[gnu::flatten]] inline void findTouching(const BodyView& bodies, const PairView& list, PairQueue& queue,
                                          bool commit) {
  const Place* place = bodies.place;
  const Cell cell = bodies.cell;
  const PairView view = list;
  uint32_t* tail = queue.waiting + queue.count;
  uint32_t next = queue.next;
  for (; next < view.count && tail < queue.waiting + PairQueue::capacity; next += 8) {
    unsigned now = 0;
    for (int group = 0; group < 8; group += width) {
      const Pair* pairs = view.pairs + next + group;
      const Rows first = loadRows([&](int lane) { return &place[pairs[lane].first].position.x; });
      const Rows second = loadRows([&](int lane) { return &place[pairs[lane].second].position.x; });
      const Lanes reach = first.scalar + second.scalar;
      now |= packMask(squaredDistance(second.vector - first.vector, cell) <= reach * reach) << group;
    }
    if (view.count - next < 8) now &= (1U << (view.count - next)) - 1;
    const unsigned before = packBytes(view.touching + next);
    tail = appendSetBits(tail, now | before, next);
    if (!commit) continue;
    for (unsigned changed = now ^ before; changed != 0; changed &= changed - 1) {
      const size_t pair = next + __builtin_ctz(changed);
      view.touching[pair] ^= 1;
      if (view.touching[pair] == 0) continue;
      for (int row = 0; row < view.stride; row += 4)
        __builtin_memset(view.history + pair * view.stride + row, 0, 32);
    }
  }
  queue.next = next;
  queue.count = static_cast<int>(tail - queue.waiting);
}

[[gnu::flatten]] inline void pairGeometry(const BodyView& bodies, Block& block) {
  const Place* place = bodies.place;
  const Motion* motion = bodies.motion;
  const Cell cell = bodies.cell;
  for (int slot = 0; slot < block.padded; slot += width) {
    const Rows first = loadRows([&](int lane) { return &place[block.first[slot + lane]].position.x; });
    const Rows second = loadRows([&](int lane) { return &place[block.second[slot + lane]].position.x; });
    const LaneVector offset = nearestImage(second.vector - first.vector, cell);
    const Lanes squared = dot(offset, offset), distance = squareRoot(squared);
    const Lanes reach = first.scalar + second.scalar;
    // Whether the pair touches is decided by the same test as in findTouching.
    put(block.overlap, slot, select(squared <= reach * reach, maximum(reach - distance, Lanes{}), splat(-1)));
    const Lanes inverse = 1 / (distance * reach);
    put(block.normal, slot, offset * (inverse * reach));
    put(block.effectiveRadius, slot, first.scalar * second.scalar * (inverse * distance));
    put(block.radius1, slot, first.scalar);
    put(block.radius2, slot, second.scalar);
  }
  for (int slot = 0; slot < block.padded; slot += width) {
    const auto firstOf = [&](int lane) { return motion + block.first[slot + lane]; };
    const auto secondOf = [&](int lane) { return motion + block.second[slot + lane]; };
    const Rows first = loadRows([&](int lane) { return &firstOf(lane)->velocity.x; });
    const Rows second = loadRows([&](int lane) { return &secondOf(lane)->velocity.x; });
    put(block.velocity, slot, second.vector - first.vector);
    // A pinned body is infinitely heavy, unless both are.
    const Lanes mobility = maximum(first.scalar, Lanes{}) + maximum(second.scalar, Lanes{});
    put(block.effectiveMass, slot, 1 / select(mobility > 0, mobility, -(first.scalar + second.scalar)));
    put(block.spin1, slot, loadRows([&](int lane) { return &firstOf(lane)->spin.x; }).vector);
    put(block.spin2, slot, loadRows([&](int lane) { return &secondOf(lane)->spin.x; }).vector);
  }
}

// See Load in bodies/rows.hpp.
inline Rows neverTied(const LaneVector& term) {
  return {{fromBits(bitsOf(term.x) | 1), fromBits(bitsOf(term.y) | 1), fromBits(bitsOf(term.z) | 1)},
          Lanes{}};
}

[[gnu::flatten]] inline void addLoads(const Block& block, Load* loads) {
  for (int slot = 0; slot < block.padded; slot += width) {
    Load *first[width], *second[width];
    for (int lane = 0; lane < width; ++lane) {
      first[lane] = loads + block.first[slot + lane];
      second[lane] = loads + block.second[slot + lane];
    }
    const LaneVector force = get(block.force, slot);
    addRows([&](int lane) { return &second[lane]->force.x; }, neverTied(force));
    addRows([&](int lane) { return &second[lane]->torque.x; }, neverTied(get(block.torque2, slot)));
    if (block.againstWalls) continue;
    addRows([&](int lane) { return &first[lane]->force.x; }, neverTied(-force));
    addRows([&](int lane) { return &first[lane]->torque.x; }, neverTied(get(block.torque1, slot)));
  }
}

}  // namespace SCREE_LANES
}  // namespace scree
