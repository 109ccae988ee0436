#pragma once

#include "bodies/rows.hpp"
#include "math/lanes.hpp"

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

}  // namespace SCREE_LANES
}  // namespace scree
