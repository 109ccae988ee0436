#pragma once

// Finds the contacts of one listed pair, piece by piece. Positions are from the centre of the second body.

#include "grains/lists.hpp"

namespace scree {

// How one body moves where it is touched. Its torque is `lever` times the force.
struct Side {
  Vector velocity, spin, lever;
};

struct FoundContact {
  ContactPoint point;
  double key = 0;
  double radius1 = 0, radius2 = 0;  // those that the law is given
  int sides = -1;                   // an index into `GrainFinder::sides`, or -1 between rigid bodies
};

class GrainFinder {
 public:
  std::vector<FoundContact> found;  // in order of key
  std::vector<std::array<Side, 2>> sides;
  Vector branch;     // from the first centre to the second
  Vector wallImage;  // where the second centre is for the wall

  GrainFinder(const Scene& scene, GrainLists& lists, const WallShare& walls, int thread);

  // `last` are the pair's rows of the last step.
  void findBetween(GrainPair& pair, std::span<const double> last);
  void findOnWall(const GrainPair& pair, std::span<const double> last);

  // The radius that the laws take for the largest piece of a body.
  [[nodiscard]] static double lawRadiusOf(const Stance& stance);

 private:
  [[nodiscard]] double heldGap(std::span<const double> last, double radius) const;
  void refresh(GrainPair& pair, double odometer, double wanted);
  double meetSpheres(const GrainPair& pair, double wanted);
  double meetPieces(const GrainPair& pair, uint32_t slot, Reach reach, std::span<const double> last);
  double meetStar(const GrainPair& pair, const NearPieces& near, double reach);
  void addStarPoint(const GrainPair& pair, const StarPoint& point, double key, double radius1,
                    double radius2);
  void addNodeOnWall(const GrainPair& pair, const WallView& view, const Vector& origin, double reach);
  void addWallPoint(const GrainPair& pair, const Vector& origin, StarPoint point, double key, double radius);
  [[nodiscard]] Side sideOn(uint32_t node, const StarPoint::Foothold& on, const Vector& place) const;
  const Star& starOf(uint32_t node);

  const Scene& scene_;
  const GrainLists& lists_;
  GrainShare& share_;
  const WallShare& walls_;
  double lawReach_;  // the gap across which a new contact may act, over the sum of its radii
  ContactPoints points_;
  std::vector<StarPoint> starPoints_;
  Star moved_;
  size_t starCount_ = 0;
  std::vector<std::pair<uint32_t, Place>> balls_;
  std::vector<WallView::Image> images_;
};

}  // namespace scree
