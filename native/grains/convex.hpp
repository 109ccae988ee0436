#pragma once

// Where two convex pieces are closest, or overlap least, from their support functions alone.

#include "grains/placed.hpp"

namespace scree {

struct Meeting {
  double gap;            // m; negative for an overlap
  Vector normal;         // from the first to the second
  Vector first, second;  // the points of their cores that face each other

  // Midway between the surfaces.
  [[nodiscard]] ContactPoint point(double secondRounding) const {
    return {second - normal * (secondRounding + gap / 2), normal, -gap, 1, {}};
  }
};

// `lastNormal` is that of the last step, or null. A gap above `enough` is only a lower bound, with no points.
Meeting meet(const Placed& first, const Placed& second, const Vector* lastNormal, double enough);

// Near an edge, pieces that overlap can part in several ways. Gives the shortest.
Meeting shallowestNear(const Placed& first, const Placed& second, const Meeting& found);

}  // namespace scree
