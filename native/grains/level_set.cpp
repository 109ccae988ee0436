#include "grains/level_set.hpp"

#include <numeric>
#include <stdexcept>

namespace scree {

// Into the box where the splines have all their values. A coordinate that is not a number goes to its lower
// end.
Vector LevelSet::clamp(const Vector& point) const {
  Vector inside;
  for (int axis = 0; axis < 3; ++axis) {
    const double lower = origin_[axis] + 0.51 * spacing,
                 upper = origin_[axis] + (counts_[axis] - 1.51) * spacing;
    inside[axis] = point[axis] > lower ? std::min(point[axis], upper) : lower;
  }
  return inside;
}

template <bool withGradient>
double LevelSet::interpolate(const Vector& point, Vector& gradient) const {
  std::array<Vector, 3> shares, slopes;
  std::array<ptrdiff_t, 3> first{};
  const double perSpacing = 1 / spacing;
  for (int axis = 0; axis < 3; ++axis) {
    const double place = (point[axis] - origin_[axis]) * perSpacing - 0.5;
    first[axis] = static_cast<ptrdiff_t>(place);
    const double past = place - static_cast<double>(first[axis]), left = 1 - past;
    shares[axis] = {0.5 * left * left, 0.5 + past * left, 0.5 * past * past};
    slopes[axis] = {-left, left - past, past};
  }
  const ptrdiff_t row = counts_[0], layer = row * counts_[1];
  const double* start = &values_[first[0] + first[1] * row + first[2] * layer];
  Vector line, alongY, alongZ;
#pragma GCC unroll 3
  for (int z = 0; z < 3; ++z) {
    const double* values = start + z * layer;
    const Vector a = vectorAt(values), b = vectorAt(values + row), c = vectorAt(values + 2 * row);
    const Vector mean = a * shares[1].x + b * shares[1].y + c * shares[1].z;
    line = line + mean * shares[2][z];
    if constexpr (withGradient) {
      alongY = alongY + (a * slopes[1].x + b * slopes[1].y + c * slopes[1].z) * shares[2][z];
      alongZ = alongZ + mean * slopes[2][z];
    }
  }
  if constexpr (withGradient)
    gradient = Vector{dot(line, slopes[0]), dot(alongY, shares[0]), dot(alongZ, shares[0])} * perSpacing;
  return dot(line, shares[0]);
}

Depth LevelSet::at(const Vector& point) const {
  const Vector inside = clamp(point), beyond = point - inside;
  Vector gradient;
  const double gap = interpolate<true>(inside, gradient), slope = length(gradient);
  const Vector normal = slope > 0 ? gradient * (1 / slope) : Vector{0, 0, 1};
  if (dot(beyond, beyond) == 0) return {gap, normal};
  const Vector fromSurface = normal * gap + beyond;
  return {std::max(length(fromSurface), std::sqrt(gap * gap + dot(beyond, beyond))), unit(fromSurface)};
}

double LevelSet::clearance(const Vector& point) const {
  const Vector inside = clamp(point), beyond = point - inside;
  Vector unused;
  const double gap = interpolate<false>(inside, unused);
  return (dot(beyond, beyond) == 0 ? gap : std::sqrt(gap * gap + dot(beyond, beyond))) / steepest_;
}

void LevelSet::split(int begin, int end) {
  Bounds bounds;
  for (int slot = begin; slot < end; ++slot) bounds.include(nodes[order_[slot]]);
  double radius = 0;
  for (int slot = begin; slot < end; ++slot)
    radius = std::max(radius, length(nodes[order_[slot]] - bounds.center()));
  const size_t ball = balls_.size();
  balls_.push_back({bounds.center(), radius, begin, end, 0});
  if (end - begin > 4) {
    const Vector size = bounds.size();
    const int axis = size.x > std::max(size.y, size.z) ? 0 : (size.y > size.z ? 1 : 2),
              middle = (begin + end) / 2;
    std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                     [&](int a, int b) { return nodes[a][axis] < nodes[b][axis]; });
    split(begin, middle);
    split(middle, end);
  }
  balls_[ball].afterChildren = balls_.size();
}

void LevelSet::complete() {
  const auto isNode = [&](int node) { return node >= 0 && static_cast<size_t>(node) < nodes.size(); };
  if (!(spacing > 0) || *std::min_element(counts_.begin(), counts_.end()) < 4 ||
      static_cast<double>(values_.size()) != 1.0 * counts_[0] * counts_[1] * counts_[2] || nodes.empty() ||
      weights.size() != nodes.size() || triangles.size() % 3 != 0 ||
      !std::all_of(triangles.begin(), triangles.end(), isNode))
    throw std::invalid_argument("a level set is faulty");
  adjacent.resize(nodes.size());
  for (size_t corner = 0; corner < triangles.size(); ++corner)
    adjacent[triangles[corner]].push_back(static_cast<int>(corner / 3));
  order_.resize(nodes.size());
  std::iota(order_.begin(), order_.end(), 0);
  split(0, static_cast<int>(nodes.size()));

  // The gradient is sampled twice in each cell along each axis, and a twentieth is added for what lies
  // between.
  for (int z = 1; z < 2 * counts_[2] - 2; ++z) {
    for (int y = 1; y < 2 * counts_[1] - 2; ++y) {
      for (int x = 1; x < 2 * counts_[0] - 2; ++x) {
        Vector gradient;
        const double gap =
            interpolate<true>(clamp(origin_ + Vector{1.0 * x, 1.0 * y, 1.0 * z} * (spacing / 2)), gradient);
        if (gap > -spacing / 2) steepest_ = std::max(steepest_, 1.05 * length(gradient));
      }
    }
  }
}

}  // namespace scree
