#pragma once

// The vector stages that know about spheres: the geometry of a pair, and the sums of forces.

#include "math/lane_rows.hpp"
#include "search/periodic_lanes.hpp"
#include "step/block_lanes.hpp"
#include "step/kernels.hpp"
#include "step/kinematics.hpp"

namespace scree {
inline namespace SCREE_LANES {

// The loops are short, and each ends in a square root or division that only a later one needs.
[[gnu::flatten]] inline uint64_t pairGeometry(const BodyView& bodies, const PairView& list,
                                              const PairQueue& queue, Block& block) {
  const int padded = block.padded;
  const uint32_t* waiting = queue.waiting + queue.head;
  const Pair* pairs = list.pairs;
  double* history = list.history;
  const size_t stride = list.stride;
#pragma GCC unroll 8
  for (int slot = 0; slot < padded; ++slot) {
    const size_t index = waiting[slot];
    uint64_t pair = 0;
    __builtin_memcpy(&pair, pairs + index, sizeof pair);
    pair *= Ends::scale;  // both halves at once
    __builtin_memcpy(static_cast<void*>(&block.ends[slot]), &pair, sizeof pair);
    block.history[slot] = history + index * stride;
  }

  const Place* place = bodies.place;
  const double halfCell = bodies.cell->halfShortest();
  const double reachFactor = bodies.reach;
  const bool composed = block.composition != nullptr;
  uint64_t open = 0;
  Lead lead = block.upcoming.takeLead();
  for (int slot = 0; slot < padded; slot += width) {
    lead.fetch(slot);
    const Rows first = loadRows([&](int lane) { return &block.ends[slot + lane].firstIn(place).position.x; });
    const Rows second =
        loadRows([&](int lane) { return &block.ends[slot + lane].secondIn(place).position.x; });
    LaneVector offset = second.vector - first.vector;
    Lanes squared = dot(offset, offset);
    if (any(squared > halfCell * halfCell)) {
      offset = nearestImage(offset, *bodies.cell);
      squared = dot(offset, offset);
    }
    // Whether the pair touches is decided by the same test as in testPairs. The sign bit carries the answer.
    const Lanes reach = (first.scalar + second.scalar) * reachFactor;
    const Bits apart = squared > reach * reach;
    open |= uint64_t{packMask(apart)} << slot;
    put(block.normal, slot, offset);
    put(block.radius1, slot, first.scalar);
    put(block.radius2, slot, second.scalar);
    const Lanes distance = squareRoot(squared);
    put(block.overlap, slot, select(apart, -distance, distance));
  }

  // Stored velocities are relative to the flow of the cell. Its part waits in `slip`.
  const bool flowing = bodies.flow != nullptr;
  if (flowing) {
    const Matrix flow = *bodies.flow;
    for (int slot = 0; slot < padded; slot += width)
      put(block.slip, slot, flow.apply(get(block.normal, slot)));
  }

  lead = block.upcoming.takeLead();
  for (int slot = 0; slot < padded; slot += width) {
    lead.fetch(slot);
    const Lanes radius1 = get(block.radius1, slot), radius2 = get(block.radius2, slot),
                reach = radius1 + radius2;
    const Lanes signedDistance = get(block.overlap, slot), distance = magnitude(signedDistance);
    const Lanes inverse = 1 / (distance * reach), perDistance = inverse * reach;
    const Lanes overlap = reach - distance;
    put(block.overlap, slot,
        composed ? overlap : select(signedDistance < 0, splat(-1), maximum(overlap, Lanes{})));
    put(block.normal, slot, get(block.normal, slot) * perDistance);
    put(block.alpha, slot, reach * perDistance);
    put(block.effectiveRadius, slot, radius1 * radius2 * distance * inverse);
  }

  const Motion* motion = bodies.motion;
  const bool withSpins = block.detailed || block.midpoint || composed;
  lead = block.upcoming.takeLead();
  for (int slot = 0; slot < padded; slot += width) {
    lead.fetch(slot);
    const auto firstOf = [&](int lane) { return &block.ends[slot + lane].firstIn(motion); };
    const auto secondOf = [&](int lane) { return &block.ends[slot + lane].secondIn(motion); };
    const Rows first = loadRows([&](int lane) { return &firstOf(lane)->velocity.x; });
    const LaneVector spin1 = loadRows([&](int lane) { return &firstOf(lane)->spin.x; }).vector;
    const Rows second = loadRows([&](int lane) { return &secondOf(lane)->velocity.x; });
    const LaneVector spin2 = loadRows([&](int lane) { return &secondOf(lane)->spin.x; }).vector;
    // A pinned body is infinitely heavy, unless both are.
    const Lanes mobility = maximum(first.scalar, Lanes{}) + maximum(second.scalar, Lanes{});
    put(block.effectiveMass, slot, 1 / select(mobility > 0, mobility, -(first.scalar + second.scalar)));
    LaneVector velocity = second.vector - first.vector;
    if (flowing) velocity = velocity + get(block.slip, slot);
    const Kinematics<Lanes> moving =
        kinematics(get(block.normal, slot), get(block.alpha, slot), velocity, spin1, get(block.radius1, slot),
                   spin2, get(block.radius2, slot));
    put(block.opening, slot, moving.opening);
    put(block.slip, slot, moving.slip);
    put(block.twistRate, slot, moving.twistRate);
    if (!withSpins) continue;
    put(block.spin1, slot, spin1);
    put(block.spin2, slot, spin2);
  }
  return open;
}

// See Load in bodies/rows.hpp.
inline Rows neverTied(const LaneVector& term) {
  return {{fromBits(bitsOf(term.x) | 1), fromBits(bitsOf(term.y) | 1), fromBits(bitsOf(term.z) | 1)},
          Lanes{}};
}

[[gnu::flatten]] inline void addLoads(Block& block, Load* loads) {
  const int padded = block.padded;
  const bool both = !block.againstWalls;
  const Lead lead = block.upcoming.takeLead();
  for (int slot = 0; slot < padded; slot += width) {
    lead.fetch(slot);
    block.upcoming.fetchPairs((blockSize + slot) / 2, width / 2);
    Row4 force[width], torque1[width], torque2[width];
    toRows(neverTied(get(block.force, slot)), force);
    toRows(neverTied(get(block.torque1, slot)), torque1);
    toRows(neverTied(get(block.torque2, slot)), torque2);
#pragma GCC unroll 8
    for (int lane = 0; lane < width; ++lane) {
      Load& second = block.ends[slot + lane].secondIn(loads);
      (Row4::at(&second.force.x) + force[lane]).storeAt(&second.force.x);
      (Row4::at(&second.torque.x) + torque2[lane]).storeAt(&second.torque.x);
      if (!both) continue;
      Load& first = block.ends[slot + lane].firstIn(loads);
      (Row4::at(&first.force.x) - force[lane]).storeAt(&first.force.x);
      (Row4::at(&first.torque.x) + torque1[lane]).storeAt(&first.torque.x);
    }
  }
}

}  // namespace SCREE_LANES
}  // namespace scree
