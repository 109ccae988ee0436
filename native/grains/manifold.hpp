#pragma once

// Flat parts of convex pieces touch at several points: the corners of the area in which they face each other.
// Together those are as stiff as one contact. A corner's weight is the angle by which the outline turns
// there, so it does not jump when corners come or go; and it fades as the corner tilts away.

#include "grains/convex.hpp"
#include "grains/outline.hpp"

namespace scree {

// What of a piece's core faces in some direction.
struct Feature {
  Outline outline;
  Vector normal;         // of a polygon
  double curvature = 0;  // the radius of the surface across a line (m)
  bool isRound = false;  // whether the polygon stands for a circle
};

class Manifold {
 public:
  // A corner has no weight once another lies below it at this slope.
  static constexpr double steepest = 0.04;

  // Adds the corners, with their angles as weights.
  void addCorners(const Placed& first, const Placed& second, const Meeting& meeting, ContactPoints& points);

  // Likewise against a plane, through `meeting.first`.
  void addCornersOnPlane(const Placed& second, const Meeting& meeting, ContactPoints& points);

  // Makes the weights of the points from `begin` on add up to 1, and drops those that have none.
  void weigh(ContactPoints& points, size_t begin, double size);

 private:
  // In units of `steepest`, and its change as the second body turns.
  struct Slope {
    double value = 0;
    Vector leaning;
  };

  static Slope slopeBetween(const ContactPoint& higher, const ContactPoint& deeper, double least);
  void addOutline(const Vector& normal, double size, ContactPoints& points);
  void addParallel(const Vector& normal, double rounding, double secondRounding, ContactPoints& points) const;

  Feature first_, second_;
  Outline scratch_;
  std::vector<Slope> slopes_;
};

}  // namespace scree
