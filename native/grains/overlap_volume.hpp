#pragma once

// A contact by volume is a bed of springs (Winkler's), of the law's stiffness on each area pi r^2. On the
// surface of one body, the pressure is in proportion to the depth in the other. So against anything flat
// (Elias 2014),
//   force = kn volume / (pi r^2), at the centroid of the overlap
// and in any case the energy is the integral of that depth over the overlap. It is given as one point, whose
// overlap and weight make the law's force and energy those of the bed.

#include "grains/outline.hpp"
#include "grains/placed.hpp"

namespace scree {

class OverlapVolume {
 public:
  // A triangle between nodes, some of which may be outside. The pressure acts on each along its own normal.
  void addOnNodes(const std::array<Vector, 3>& nodes, const Vector& depths,
                  const std::array<Vector, 3>& normals);

  // The faces of a sharp hull that are in another. `normal` is that of their meeting, towards the guest.
  void addInside(const Placed& host, const Placed& guest, const Vector& normal);

  // The part of a wall's facet that is in a sharp hull. It pushes the hull's nearest face back, so that an
  // edge resists too.
  void addWithin(const Placed& hull, const std::array<Vector, 3>& facet);

  // The part of a sharp hull that is behind a plane.
  void addBehind(const Vector& point, const Vector& normal, const Placed& hull);

  // Adds the point, if there is any volume, and starts anew. `penetration` is the overlap of the bodies, if
  // known.
  void finish(double radius, ContactPoints& points, double penetration = 0);

 private:
  template <class Depth>
  void addOutline(const Outline& outline, const Depth& depthAt, const Vector& normal, double lift,
                  bool isProjected);

  // A triangle over which the depth is linear and not negative. The pressure acts along `normal`.
  void add(const std::array<Vector, 3>& corners, const Vector& depths, const Vector& normal, double area);
  void findPlanes(const Placed& hull);
  void findVertices(const Placed& hull, const std::pair<Vector, double>& plane);
  bool findFace(const Face& face, Outline& outline) const;
  bool keepNearest();
  void addFrame(const Vector* normal);

  struct Sums {
    double area = 0, volume = 0, squares = 0, deepest = 0;
    Vector moment, push, torque;
  } sums_;
  std::vector<std::pair<Vector, double>> planes_, nearest_;
  std::vector<std::pair<Vector, double>> vertices_;  // with their depths
  std::vector<double> depths_;                       // the least below each of `nearest_`
  Outline frame_, outline_, scratch_;
};

}  // namespace scree
