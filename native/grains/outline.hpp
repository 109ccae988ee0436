#pragma once

// Flat convex polygons in space, seen along the normal of a contact.

#include <span>
#include <vector>

#include "grains/feet.hpp"

namespace scree {

using Outline = std::vector<Vector>;

// Keeps the part where `height(point)`, which is linear, is not negative. One or two points are allowed.
template <class Height>
void clip(Outline& outline, Outline& scratch, const Height& height) {
  if (outline.empty()) return;
  scratch.clear();
  Vector last = outline.back();
  double before = height(last);
  for (const Vector& point : outline) {
    const double now = height(point);
    if ((before < 0) != (now < 0)) scratch.push_back(last + (point - last) * (before / (before - now)));
    if (now >= 0) scratch.push_back(point);
    last = point;
    before = now;
  }
  outline.swap(scratch);
}

// Keeps the part that is within `frame`, which runs anticlockwise about `view`, or within `slack` of it.
inline void clip(Outline& outline, Outline& scratch, std::span<const Vector> frame, const Vector& view,
                 double slack) {
  Vector last = frame.back();
  for (const Vector& corner : frame) {
    const Vector inwards = cross(view, corner - last);
    const double offset = slack * (std::abs(inwards.x) + std::abs(inwards.y) + std::abs(inwards.z));
    clip(outline, scratch, [&](const Vector& point) { return dot(point - corner, inwards) + offset; });
    last = corner;
  }
}

}  // namespace scree
