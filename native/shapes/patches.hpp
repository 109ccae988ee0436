#pragma once

#include <vector>

#include "shapes/surface.hpp"

namespace scree {

struct Touch {
  Approach approach;
  uint32_t element;
  Vector centre;  // of the sphere's periodic image that touches
  bool kept = true;
};

// Reduces the elements that a sphere overlaps to one contact for each smooth patch, deepest first.
// An element is dropped if its closest point
//  - is on or behind the tangent plane of a deeper one: the flat or convex neighbour of a contact;
//  - has a normal within the feature angle of a deeper contact: the next facet of a concave curve.
// What is left on each side of a real corner stays.
inline void keepOnePerPatch(std::vector<Touch>& touches, double featureCosine) {
  if (touches.size() < 2) return;
  // An insertion sort, because ties must keep their order.
  for (size_t sorted = 1; sorted < touches.size(); ++sorted) {
    for (size_t at = sorted; at > 0 && touches[at].approach.distance < touches[at - 1].approach.distance;
         --at) {
      std::swap(touches[at], touches[at - 1]);
    }
  }
  constexpr double flatness = 1 - 1e-3;  // mesh files hold only six or seven digits
  for (size_t index = 1; index < touches.size(); ++index) {
    Touch& touch = touches[index];
    for (size_t other = 0; other < index && touch.kept; ++other) {
      const Touch& deeper = touches[other];
      const double cosine = dot(touch.approach.normal, deeper.approach.normal);
      const bool hidden = touch.approach.distance * cosine >= deeper.approach.distance * flatness;
      if (hidden || (deeper.kept && cosine >= featureCosine)) touch.kept = false;
    }
  }
  std::erase_if(touches, [](const Touch& touch) { return !touch.kept; });
}

}  // namespace scree
