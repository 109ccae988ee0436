#pragma once

// The contacts of a level set: each of its nodes that is in the other body, or the volume under those nodes.

#include <functional>

#include "grains/overlap_volume.hpp"

namespace scree {

// The nodes that were near the other body, each with the reading of the pair's odometer up to which it cannot
// touch. It only saves time.
struct NodeWatch {
  std::vector<std::pair<int, double>> nodes;
  double othersClearUntil = -infinity;
};

// A pair's odometer has risen by at least as much as any of its gaps has closed.
struct Reach {
  double gap;  // points up to this are wanted (m)
  double odometer = 0;
};

class NodeContacts {
 public:
  // Of the nodes of `own` against `other`. Normals point to `own`. Returns a lower bound of their gaps.
  double addAgainst(const Placed& own, const Placed& other, Reach reach, NodeWatch& watch, bool byVolume,
                    ContactPoints& points);

  // The same for any body, with no watch. `clearanceOf` is as in LevelSet::search.
  void addAgainst(const Placed& own, const std::function<double(const Vector&)>& clearanceOf,
                  const std::function<Depth(const Vector&)>& depthOf, double reach, ContactPoints& points);

 private:
  void addVolumes(const Placed& own, const std::function<Depth(const Vector&)>& depthOf, double radius,
                  ContactPoints& points, size_t begin);

  std::vector<int> found_;
  std::vector<std::pair<int, Depth>> depths_;
  std::vector<OverlapVolume> volumes_;
  std::vector<Vector> sides_;  // the first normal of each
};

// Of a point from any piece.
Depth depthIn(const Placed& placed, const Vector& point);

}  // namespace scree
