#pragma once

// The nodes of a mesh wall that an outside solver moves. Each goes in a straight line for a span of time,
// and then rests.

#include <array>
#include <vector>

#include "shapes/triangle_tree.hpp"

namespace scree {

class Flex {
 public:
  // The nodes of a point of the surface, and their shape functions there.
  struct Foot {
    std::array<int, 3> nodes;
    std::array<double, 3> weights;
  };

  std::vector<int> corners;  // three nodes for each triangle
  std::vector<Vector> nodes;

  // No node has moved farther than this since the wall was made or loaded (m).
  [[nodiscard]] double odometer() const { return odometer_; }

  void aim(std::vector<Vector> target, double time, double span);
  void moveTo(double time, TriangleTree& facets);

  [[nodiscard]] Foot footOf(const Vector& point, const TriangleTree& facets) const;

  // In the step that led to the nodes' present places.
  [[nodiscard]] Vector velocityAt(const Foot& foot) const;

  // Forces on the foot's nodes that have the sum and the moment of a force at `point` and a couple.
  [[nodiscard]] std::array<Vector, 3> spread(const Foot& foot, const Vector& point, const Vector& force,
                                             const Vector& couple) const;

  template <class Archive>
  void archive(Archive& fields) {
    fields(corners, nodes, velocities_, from_, to_, start_, span_, time_);
  }

  // After loading. Throws if the fields do not fit the wall.
  void restore(TriangleTree& facets) const;

 private:
  std::vector<Vector> velocities_, from_, to_;
  double start_ = 0, span_ = 1, time_ = 0;
  double odometer_ = 0;
};

}  // namespace scree
