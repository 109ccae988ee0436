#pragma once

// A signed distance on a grid, and nodes on its zero level (Kawamoto et al. 2016). src/scene/grains/ makes
// both. The distance is read through quadratic B-splines, so that its gradient is continuous.

#include <array>
#include <vector>

#include "grains/feet.hpp"

namespace scree {

struct Depth {
  double gap;     // m; negative inside
  Vector normal;  // unit, outwards
};

class LevelSet {
 public:
  double spacing = 0;
  std::vector<Vector> nodes;
  std::vector<double> weights;             // of each node's contact
  std::vector<int> triangles;              // three nodes each
  std::vector<std::vector<int>> adjacent;  // the triangles at each node

  template <class Archive>
  void archive(Archive& fields) {
    fields(origin_, spacing, counts_, values_, nodes, weights, triangles);
  }

  // Checks what has been read, and builds the rest.
  void complete();

  // Beyond the grid it is only an estimate.
  [[nodiscard]] Depth at(const Vector& point) const;

  // Outside, no point at a distance d has a gap below this less d.
  [[nodiscard]] double clearance(const Vector& point) const;

  // Calls `visit(node)` for each node that may be within `reach` of a body, whose distance from a point is at
  // least `clearanceOf(point)`. Returns the least that the distance of the others can be.
  template <class Clearance, class Visit>
  double search(double reach, const Clearance& clearanceOf, const Visit& visit) const {
    double least = infinity;
    for (size_t index = 0; index < balls_.size();) {
      const Ball& ball = balls_[index];
      const double clear = clearanceOf(ball.centre) - ball.radius;
      if (!(clear <= reach)) {
        least = std::min(least, clear);
        index = ball.afterChildren;
      } else if (++index == ball.afterChildren) {
        for (int slot = ball.begin; slot < ball.end; ++slot) visit(order_[slot]);
      }
    }
    return least;
  }

  // The most by which the gap changes for each metre, outside.
  [[nodiscard]] double steepest() const { return steepest_; }

 private:
  // A node of the tree, which is stored depth first.
  struct Ball {
    Vector centre;
    double radius;
    int begin, end;
    size_t afterChildren;
  };

  [[nodiscard]] Vector clamp(const Vector& point) const;
  template <bool withGradient>
  double interpolate(const Vector& point, Vector& gradient) const;
  void split(int begin, int end);

  Vector origin_;
  std::array<int, 3> counts_{};
  std::vector<double> values_;  // x runs fastest
  double steepest_ = 1;
  std::vector<Ball> balls_;
  std::vector<int> order_;
};

}  // namespace scree
