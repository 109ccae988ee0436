#pragma once

#include <algorithm>
#include <limits>

#include "math/vector.hpp"

namespace scree {

constexpr double infinity = std::numeric_limits<double>::infinity();

// An axis-aligned box, empty at first.
struct Bounds {
  Vector lower{infinity, infinity, infinity};
  Vector upper{-infinity, -infinity, -infinity};

  void include(const Vector& point, double radius = 0) {
    for (int axis = 0; axis < 3; ++axis) {
      lower[axis] = std::min(lower[axis], point[axis] - radius);
      upper[axis] = std::max(upper[axis], point[axis] + radius);
    }
  }

  void include(const Bounds& other) {
    if (other.empty()) return;
    include(other.lower);
    include(other.upper);
  }

  [[nodiscard]] bool empty() const { return !(lower.x <= upper.x); }
  [[nodiscard]] Vector size() const { return upper - lower; }
  [[nodiscard]] Vector center() const { return (upper + lower) * 0.5; }

  // Corners are numbered 0 to 7.
  [[nodiscard]] Vector corner(int index) const {
    return {(index & 1) ? upper.x : lower.x, (index & 2) ? upper.y : lower.y,
            (index & 4) ? upper.z : lower.z};
  }

  [[nodiscard]] double squaredDistance(const Vector& point) const {
    Vector gap;
    for (int axis = 0; axis < 3; ++axis) {
      gap[axis] = std::max({lower[axis] - point[axis], point[axis] - upper[axis], 0.0});
    }
    return dot(gap, gap);
  }
};

}  // namespace scree
