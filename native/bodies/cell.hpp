#pragma once

#include "math/matrix.hpp"

namespace scree {

// The periodic cell: a parallelepiped with a corner at the origin. The edge of a periodic axis has no
// part along the other axes, if there are any.
struct Cell {
  Vector period;        // m, between each pair of faces; infinite along an axis that is not periodic
  bool skewed = false;  // otherwise each edge lies along its axis, and is as long as the period
  Matrix edges;         // m; zero for an axis that is not periodic
  Matrix fractions;     // gives a position in units of the edges, and zero along those other axes
  Matrix normals;       // gives its distances from the faces through the origin

  static Cell of(const Matrix& edges);

  [[nodiscard, gnu::always_inline]] bool isPeriodic(int axis) const { return period[axis] < __builtin_inf(); }

  [[nodiscard, gnu::always_inline]] double halfShortest() const {
    const double shorter = period.x < period.y ? period.x : period.y;
    return 0.5 * (shorter < period.z ? shorter : period.z);
  }

  // Coordinates that wrap round with `period`. None differs by more than the distance between two points.
  [[nodiscard]] Vector along(const Vector& position) const {
    return skewed ? normals.apply(position) : position;
  }

  // In a skewed cell, it is the nearest only if it is within half the shortest period.
  [[nodiscard]] Vector nearestImage(const Vector& offset) const;

  [[nodiscard]] Vector intoCell(Vector position) const;

  // Whether a sphere can touch two images of another at once.
  [[nodiscard]] bool isTooThinFor(double radius) const {
    return 2 * radius * (skewed ? 1 + 1e-9 : 1) > halfShortest();
  }

  // After every point has moved by `increment` times its position.
  [[nodiscard]] Cell deformed(const Matrix& increment) const;
};

}  // namespace scree
