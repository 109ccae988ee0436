#pragma once

#include "bodies/cell.hpp"
#include "math/lanes.hpp"

namespace scree {
inline namespace SCREE_LANES {

// Positions lie within the cell, so the nearest periodic image is at most one period away.
inline Lanes nearestImage(Lanes offset, double period) {
  const Lanes wrapped = offset - fromBits((bitsOf(offset) & INT64_MIN) | bitsOf(splat(period)));
  return select(magnitude(wrapped) < magnitude(offset), wrapped, offset);
}

inline LaneVector nearestSkewedImage(const LaneVector& offset, const Cell& cell) {
  const auto rounded = [](Lanes value) { return (value + 0x1.8p52) - 0x1.8p52; };
  const LaneVector whole = cell.fractions.apply(offset);
  return offset - cell.edges.apply(LaneVector{rounded(whole.x), rounded(whole.y), rounded(whole.z)});
}

inline LaneVector nearestImage(const LaneVector& offset, const Cell& cell) {
  if (cell.skewed) return nearestSkewedImage(offset, cell);
  return {nearestImage(offset.x, cell.period.x), nearestImage(offset.y, cell.period.y),
          nearestImage(offset.z, cell.period.z)};
}

// The squared length of `nearestImage`, to the bit, for any pair that can touch.
struct UprightDistance {
  Vector period;

  Lanes operator()(const LaneVector& offset) const {
    const auto shortest = [](Lanes along, double length) {
      return minimum(length - magnitude(along), magnitude(along));
    };
    const LaneVector nearest{shortest(offset.x, period.x), shortest(offset.y, period.y),
                             shortest(offset.z, period.z)};
    return dot(nearest, nearest);
  }
};

// Another image may be nearer than the one found, but none is within half the shortest period.
struct SkewedDistance {
  const Cell& cell;
  double limit = cell.halfShortest() * cell.halfShortest();

  Lanes operator()(const LaneVector& offset) const {
    const LaneVector nearest = nearestSkewedImage(offset, cell);
    return minimum(dot(nearest, nearest), splat(limit));
  }
};

}  // namespace SCREE_LANES
}  // namespace scree
