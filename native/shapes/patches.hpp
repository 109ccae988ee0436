#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "shapes/surface.hpp"

namespace scree {

struct Touch {
  static constexpr uint32_t hidden = UINT32_MAX;

  double distance;  // from the wall to the sphere's centre
  double overlap;
  Vector normal;
  uint32_t element;
  Vector centre;       // of the sphere's periodic image that touches
  uint32_t patch = 0;  // the index of the deepest touch of its patch, or `hidden`
};

namespace patches {

// Marks a contact that is on the crease between elements, so that its history is turned when it gets there.
inline constexpr uint32_t onCrease = 1U << 31;

inline bool isHiddenBy(const Touch& touch, const Touch& deeper, double cosine) {
  // Half the least feature angle. Mesh files hold only six or seven digits, so flat is never quite flat.
  constexpr double slope = 5e-4;
  const double height = deeper.distance - touch.distance * cosine;
  const double squaredSpan = touch.distance * touch.distance * (1 - cosine * cosine);
  return height <= 0 || height * height <= slope * slope * squaredSpan;
}

// The shortest move that frees the sphere from every facet of a patch. A constraint that the move so
// far breaks is tight in the solution, and three tight ones fix it.
class Escape {
 public:
  Escape(std::span<const Touch> touches, uint32_t patch)
      : touches_(touches), patch_(patch), move_(touches[patch].normal * touches[patch].overlap) {
    for (size_t index = patch + 1; index < touches.size(); ++index) {
      if (isBlockedBy(index)) leave(index);
    }
  }

  [[nodiscard]] bool isFromCrease() const { return fromCrease_; }
  [[nodiscard]] const Vector& move() const { return move_; }

 private:
  [[nodiscard]] bool isBlockedBy(size_t index) const {
    const Touch& facet = touches_[index];
    return touches_[index].patch == patch_ && dot(move_, facet.normal) < facet.overlap * (1 - 1e-9);
  }

  // Goes on along `way` until the sphere just clears a facet.
  void slide(const Vector& way, const Touch& facet) {
    const double rate = dot(way, facet.normal);
    if (rate * rate > 1e-18 * dot(way, way))
      move_ = move_ + way * ((facet.overlap - dot(move_, facet.normal)) / rate);
  }

  void leave(size_t first) {
    const Touch& a = touches_[first];
    fromCrease_ = true;
    move_ = a.normal * a.overlap;
    for (size_t second = patch_; second < first; ++second) {
      if (!isBlockedBy(second)) continue;
      const Touch& b = touches_[second];
      move_ = a.normal * a.overlap;
      slide(tangential(b.normal, a.normal), b);
      for (size_t third = patch_; third < second; ++third) {
        if (isBlockedBy(third)) slide(cross(a.normal, b.normal), touches_[third]);
      }
    }
  }

  std::span<const Touch> touches_;
  uint32_t patch_;
  Vector move_;
  bool fromCrease_ = false;
};

// The deepest facet alone would push a sphere to and fro across a crease for ever. The shortest way out
// turns smoothly from one facet's normal to the next, and is the gradient of its own length, so it
// conserves energy. Away from creases it is the deepest facet's own normal and overlap.
inline void joinFacets(std::span<Touch> touches, uint32_t patch) {
  if (touches[patch].overlap < 0) return;
  const Escape escape(touches, patch);
  if (!escape.isFromCrease()) return;
  Touch& touch = touches[patch];
  const double overlap = length(escape.move());
  touch.overlap = overlap;
  touch.normal = escape.move() * (1 / overlap);
  touch.element |= onCrease;
}

}  // namespace patches

// Reduces the elements that a sphere overlaps to one contact for each smooth patch, deepest first.
//  - An element whose closest point is on or behind the tangent plane of a deeper one is dropped: it is
//    the flat or convex neighbour of a contact.
//  - One whose normal is within the feature angle of a deeper contact joins that contact: it is the
//    next facet of a concave curve.
// What is left on each side of a real corner stays.
inline void keepOnePerPatch(std::vector<Touch>& touches, double featureCosine) {
  if (touches.size() < 2) return;
  // An insertion sort, because ties must keep their order.
  for (size_t sorted = 1; sorted < touches.size(); ++sorted) {
    for (size_t at = sorted; at > 0 && touches[at].distance < touches[at - 1].distance; --at) {
      std::swap(touches[at], touches[at - 1]);
    }
  }
  for (uint32_t index = 0; index < touches.size(); ++index) {
    Touch& touch = touches[index];
    touch.patch = index;
    for (uint32_t other = 0; other < index && touch.patch != Touch::hidden; ++other) {
      const Touch& deeper = touches[other];
      const double cosine = dot(touch.normal, deeper.normal);
      if (patches::isHiddenBy(touch, deeper, cosine)) {
        touch.patch = Touch::hidden;
      } else if (touch.patch == index && deeper.patch == other && cosine >= featureCosine) {
        touch.patch = other;
      }
    }
  }
  size_t kept = 0;
  for (uint32_t index = 0; index < touches.size(); ++index) {
    if (touches[index].patch != index) continue;
    patches::joinFacets(touches, index);
    touches[kept++] = touches[index];
  }
  touches.resize(kept);
}

}  // namespace scree
