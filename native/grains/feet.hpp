#pragma once

// The point of a segment or a triangle that is nearest to the origin.

#include <array>
#include <cstdint>

#include "math/bounds.hpp"

namespace scree {

struct Foot {
  Vector point;
  Vector weights;  // of the corners; exactly 0 for one that it does not lean on
};

inline Vector unit(const Vector& a) { return a * (1 / length(a)); }

// A unit vector at right angles to another.
inline Vector across(const Vector& normal) {
  return unit(cross(normal, std::abs(normal.x) < 0.6 ? Vector{1, 0, 0} : Vector{0, 1, 0}));
}

inline Foot footOnSegment(const Vector& a, const Vector& b) {
  const Vector edge = b - a;
  const double along = -dot(a, edge), squared = dot(edge, edge);
  if (!(along > 0)) return {a, {1, 0, 0}};
  if (along >= squared) return {b, {0, 1, 0}};
  const double share = along / squared;
  return {a + edge * share, {1 - share, share, 0}};
}

inline Foot footOnTriangle(const Vector& a, const Vector& b, const Vector& c) {
  const Vector normal = cross(b - a, c - a);
  const double squared = dot(normal, normal);
  Vector weights{-1, -1, -1};
  if (squared > 1e-24 * dot(b - a, b - a) * dot(c - a, c - a)) {
    const Vector point = normal * (dot(normal, a) / squared);
    weights = {dot(normal, cross(b - point, c - b)), dot(normal, cross(c - point, a - c)),
               dot(normal, cross(a - point, b - a))};
    if (weights.x >= 0 && weights.y >= 0 && weights.z >= 0)
      return {point, weights * (1 / (weights.x + weights.y + weights.z))};
  }
  const std::array<const Vector*, 3> corners{&a, &b, &c};
  Foot best{a, {1, 0, 0}};
  double nearest = infinity;
  for (int opposite = 0; opposite < 3; ++opposite) {
    if (weights[opposite] >= 0) continue;
    const int from = (opposite + 1) % 3, to = (opposite + 2) % 3;
    const Foot foot = footOnSegment(*corners[from], *corners[to]);
    if (!(dot(foot.point, foot.point) < nearest)) continue;
    nearest = dot(foot.point, foot.point);
    best = {foot.point, {}};
    best.weights[from] = foot.weights.x;
    best.weights[to] = foot.weights.y;
  }
  return best;
}

// From one to three corners.
struct Simplex {
  std::array<Vector, 3> corners;
  int count = 0;

  // Its point that is nearest to `from`.
  [[nodiscard]] Foot nearest(const Vector& from) const {
    if (count == 1) return {corners[0], {1, 0, 0}};
    Foot foot = count == 2 ? footOnSegment(corners[0] - from, corners[1] - from)
                           : footOnTriangle(corners[0] - from, corners[1] - from, corners[2] - from);
    foot.point = foot.point + from;
    return foot;
  }
};

}  // namespace scree
