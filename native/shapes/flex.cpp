#include "shapes/flex.hpp"

#include "math/matrix.hpp"

namespace scree {

void Flex::aim(std::vector<Vector> target, double time, double span) {
  if (target.size() != nodes.size() || !(span > 0))
    throw std::invalid_argument("the nodes do not fit the wall");
  velocities_.resize(nodes.size());
  from_ = nodes;
  to_ = std::move(target);
  start_ = time_ = time;
  span_ = span;
}

void Flex::moveTo(double time, TriangleTree& facets) {
  if (!(time > time_)) return;
  const double share = std::min(1.0, (time - start_) / span_);
  double farthest = 0;
  for (size_t node = 0; node < nodes.size(); ++node) {
    const Vector next = from_[node] + (to_[node] - from_[node]) * share, move = next - nodes[node];
    velocities_[node] = move * (1 / (time - time_));
    nodes[node] = next;
    farthest = std::max(farthest, dot(move, move));
  }
  time_ = time;
  odometer_ += std::sqrt(farthest);
  if (farthest > 0) facets.refit(nodes, corners);
}

void Flex::restore(TriangleTree& facets) const {
  const size_t count = nodes.size();
  if (corners.size() != 3 * facets.size() || velocities_.size() != count || from_.size() != count ||
      to_.size() != count ||
      std::ranges::any_of(corners, [&](int node) { return node < 0 || static_cast<size_t>(node) >= count; }))
    throw std::invalid_argument("the saved nodes of a wall are faulty");
  facets.refit(nodes, corners);
}

Flex::Foot Flex::footOf(const Vector& point, const TriangleTree& facets) const {
  const size_t nearest = facets.nearest(point);
  const Triangle& triangle = facets[nearest];
  const Approach approach = triangle.approach(point, infinity);
  const Vector foot = point - approach.normal * approach.distance;
  Foot found{};
  double total = 0;
  for (int corner = 0; corner < 3; ++corner) {
    const Vector next = triangle.corners[(corner + 1) % 3] - foot,
                 last = triangle.corners[(corner + 2) % 3] - foot;
    found.nodes[corner] = corners[3 * nearest + corner];
    total += found.weights[corner] = std::max(0.0, dot(cross(next, last), triangle.normal));
  }
  for (double& weight : found.weights) weight /= total;
  return found;
}

Vector Flex::velocityAt(const Foot& foot) const {
  Vector velocity;
  for (int corner = 0; corner < 3; ++corner)
    velocity = velocity + velocities_[foot.nodes[corner]] * foot.weights[corner];
  return velocity;
}

// What the shape functions leave of the moment goes to the least forces that have it: w x d, where d runs
// from the triangle's middle, and w is that moment over the inertia of three unit masses.
std::array<Vector, 3> Flex::spread(const Foot& foot, const Vector& point, const Vector& force,
                                   const Vector& couple) const {
  const Vector middle = (nodes[foot.nodes[0]] + nodes[foot.nodes[1]] + nodes[foot.nodes[2]]) * (1.0 / 3);
  Vector lever = point - middle;
  Matrix inertia;
  for (int corner = 0; corner < 3; ++corner) {
    const Vector arm = nodes[foot.nodes[corner]] - middle;
    lever = lever - arm * foot.weights[corner];
    inertia = inertia + Matrix::identity() * dot(arm, arm) + outer(arm, -arm);
  }
  const Vector turn = inertia.inverse().apply(couple + cross(lever, force));
  std::array<Vector, 3> forces;
  for (int corner = 0; corner < 3; ++corner)
    forces[corner] = force * foot.weights[corner] + cross(turn, nodes[foot.nodes[corner]] - middle);
  return forces;
}

}  // namespace scree
