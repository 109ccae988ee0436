#include "pores/capillary.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace scree {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

// Apollonius' problem. The ball touches the corners; with only three, its centre is in their plane, which has
// this `normal`. Its centre is linear in its radius, which leaves a quadratic. 0 if the spheres leave no
// room.
double touchingRadius(const Network& network, std::span<const Corner> corners, const Vector& normal) {
  const Vector first = network.positionOf(corners[0]);
  const double own = network.radiusOf(corners[0]);
  Matrix rows{{}, {}, normal};
  Vector constant, perRadius;
  for (int row = 0; row + 1 < static_cast<int>(corners.size()); ++row) {
    const Corner& corner = corners[row + 1];
    if (network.isFace(corner.body)) {
      rows[row] = network.faceOf(corner).normal;
      constant[row] = -network.faceOf(corner).distanceTo(first);
      perRadius[row] = 1;
    } else {
      const double other = network.radiusOf(corner);
      rows[row] = network.positionOf(corner) - first;
      constant[row] = (dot(rows[row], rows[row]) + own * own - other * other) / 2;
      perRadius[row] = own - other;
    }
  }
  const Matrix inverse = rows.transposed().inverse();
  const Vector start = inverse.apply(constant), slope = inverse.apply(perRadius);
  const double a = dot(slope, slope) - 1, b = dot(start, slope) - own, c = dot(start, start) - own * own;
  if (c <= 0) return 0;
  const double denominator = std::sqrt(b * b - a * c) - b;
  return denominator > 0 ? c / denominator : endless;
}

// Opposite the side `c`.
double angleOf(double a, double b, double c) {
  return std::acos(std::clamp((a * a + b * b - c * c) / (2 * a * b), -1.0, 1.0));
}

// Three circles. Side k joins circles k and k + 1.
struct Gap {
  std::array<double, 3> radii, sides;

  // The perimeter of the gas, less its area over the radius of the arcs that hold liquid between each pair.
  [[nodiscard]] double imbalance(double arc) const {
    double area = 0, perimeter = 0;
    for (int circle = 0; circle < 3; ++circle) {
      const double side = sides[circle], previous = sides[(circle + 2) % 3];
      const double own = radii[circle], other = radii[(circle + 1) % 3];
      const double corner = angleOf(side, previous, sides[(circle + 1) % 3]);
      const double near = angleOf(own + arc, side, other + arc), far = angleOf(other + arc, side, own + arc);
      const double swept = std::numbers::pi - near - far;
      const double liquid =
          (side * (own + arc) * std::sin(near) - own * own * near - other * other * far - arc * arc * swept) /
          2;
      area += side * previous * std::sin(corner) / 6 - own * own * corner / 2 - liquid;
      perimeter += own * (corner - near) - other * far + arc * swept;
    }
    return perimeter - area / arc;
  }
};

}  // namespace

double bodyRadius(const Network& network, uint32_t pore) {
  double smallest = endless;
  for (const Corner& corner : network.cornersOf(pore)) {
    if (!network.isFace(corner.body)) smallest = std::min(smallest, network.radiusOf(corner));
  }
  return std::min(touchingRadius(network, network.cornersOf(pore), {}), 20 * smallest);
}

// The balance of Mayer, Stowe and Princen, as Yuan, Chareyre and Darve (2016) apply it. At a face it is the
// inscribed radius.
double entryRadius(const Network& network, uint32_t link) {
  const std::array<Corner, 3> side = network.sideOf(link);
  const Vector area = network.areaOf(link);
  double high =
      std::min(touchingRadius(network, side, area * (1 / length(area))), 1e3 * network.radiusOf(side[0]));
  if (network.isFace(side[2].body) || !(high > 0)) return high > 0 ? high : 0;
  Gap gap{};
  for (int circle = 0; circle < 3; ++circle) {
    gap.radii[circle] = network.radiusOf(side[circle]);
    gap.sides[circle] = length(network.positionOf(side[(circle + 1) % 3]) - network.positionOf(side[circle]));
  }
  double low = 1e-6 * high;
  for (int circle = 0; circle < 3; ++circle)
    low = std::max(low, (gap.sides[circle] - gap.radii[circle] - gap.radii[(circle + 1) % 3]) / 2);
  double atLow = gap.imbalance(low), atHigh = gap.imbalance(high);
  if (atLow > atHigh || atHigh < 0) return high;
  if (atLow > 0) return low;
  // The rule of false position, with the Illinois correction, on the imbalance times the radius.
  atLow *= low;
  atHigh *= high;
  double root = high;
  for (int iteration = 0, moved = 0; iteration < 60 && high - low > 1e-9 * high; ++iteration) {
    root = (low * atHigh - high * atLow) / (atHigh - atLow);
    const double value = gap.imbalance(root) * root;
    if (std::abs(value) < 1e-10 * root * root) break;
    const int end = value < 0 ? -1 : 1;
    (value < 0 ? low : high) = root;
    (value < 0 ? atLow : atHigh) = value;
    if (end == moved) (value < 0 ? atHigh : atLow) /= 2;
    moved = end;
  }
  return root;
}

}  // namespace scree
