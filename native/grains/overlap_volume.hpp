#pragma once

// A contact by volume is a bed of springs (Winkler's), of the law's stiffness on each area pi r^2:
//   force = kn volume / (pi r^2), at the centroid of the overlap (Elias 2014)
// It is given as one point, whose overlap and weight also make the law's energy that of the bed.

#include "grains/outline.hpp"
#include "grains/placed.hpp"

namespace scree {

class OverlapVolume {
 public:
  // A triangle of the middle surface, over which the overlap is linear and not negative.
  void add(const std::array<Vector, 3>& corners, const Vector& overlaps, const Vector& normal);

  // The overlap along `normal` of a sharp hull or a triangle with a sharp hull.
  void addBetween(const Placed& first, const Placed& hull, const Vector& normal);

  // Likewise with the solid behind a plane.
  void addBehind(const Vector& point, const Vector& normal, const Placed& hull);

  // Adds the point, if there is any volume, and starts anew.
  void finish(double radius, ContactPoints& points);

  // The mean normal so far; not a unit vector.
  [[nodiscard]] const Vector& push() const { return sums_.push; }

 private:
  void addUnder(std::span<const Vector> frame, const Vector& point, const Vector& faceNormal,
                const Placed& hull, const Vector& normal, double reach);

  struct Sums {
    double area = 0, volume = 0, squares = 0, deepest = 0;
    Vector moment, push;
  } sums_;
  Outline frame_, outline_, scratch_;
};

}  // namespace scree
