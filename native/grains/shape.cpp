#include "grains/shape.hpp"

#include <stdexcept>

#include "math/lane_functions.hpp"

namespace scree {
namespace {

double raised(double base, double exponent) { return power(splat(base), exponent)[0]; }

struct Norm {
  double value, byFirst, bySecond;  // and its derivatives
};

// (|first|^p + |second|^p)^(1/p)
Norm normOf(double first, double second, double exponent) {
  const double larger = std::max(std::abs(first), std::abs(second));
  if (larger == 0) return {0, 1, 0};
  const double ratio = std::min(std::abs(first), std::abs(second)) / larger;
  const double lesser = exponent == 2 || ratio == 0 ? ratio : raised(ratio, exponent - 1),
               sum = 1 + lesser * ratio;
  const double root = exponent == 2 ? std::sqrt(sum) : raised(sum, 1 / exponent), slope = root / sum;
  const bool firstLeads = std::abs(first) == larger;
  return {larger * root, std::copysign(firstLeads ? slope : lesser * slope, first),
          std::copysign(firstLeads ? lesser * slope : slope, second)};
}

}  // namespace

Vector Piece::support(const Vector& direction) const {
  if (kind == Kind::hull) {
    const Vector* best = vertices.data();
    double farthest = -infinity;
    for (const Vector& vertex : vertices) {
      const double along = dot(vertex, direction);
      best = along > farthest ? &vertex : best;
      farthest = std::max(farthest, along);
    }
    return *best;
  }
  if (kind == Kind::cylinder) {
    const Norm radial = normOf(direction.x, direction.y, 2);
    return {half.x * radial.byFirst, half.x * radial.bySecond, std::copysign(half.z, direction.z)};
  }
  // A superquadric is the unit ball of a norm, so its support point is the gradient of the dual norm.
  const Norm around = normOf(half.x * direction.x, half.y * direction.y, aroundZ / (aroundZ - 1));
  const Norm whole = normOf(around.value, half.z * direction.z, alongZ / (alongZ - 1));
  return {half.x * whole.byFirst * around.byFirst, half.y * whole.byFirst * around.bySecond,
          half.z * whole.bySecond};
}

double Piece::clearance(const Vector& point) const {
  double least = length(point) - bound;
  if (kind == Kind::levelSet) return std::max(least, field.clearance(point));
  if (kind == Kind::cylinder)
    return std::max({least, normOf(point.x, point.y, 2).value - half.x, std::abs(point.z) - half.z});
  if (kind == Kind::superquadric) {
    const double around = normOf(point.x / half.x, point.y / half.y, aroundZ).value;
    const double excess = normOf(around, point.z / half.z, alongZ).value - 1;
    return excess * (excess > 0 ? std::min({half.x, half.y, half.z}) : bound);
  }
  if (vertices.size() == 2)
    return length(footOnSegment(vertices[0] - point, vertices[1] - point).point) - rounding;
  for (const Face& face : faces) least = std::max(least, dot(face.normal, point) - face.offset - rounding);
  return least;
}

void GrainShape::complete() {
  bool sound = radius > 0 && volume > 0 && equivalentRadius > 0 && inertia.determinant() > 0 &&
               pieces.size() <= mostPieces;
  for (Piece& piece : pieces) {
    sound = sound && piece.kind <= Piece::Kind::levelSet && piece.bound > 0 && piece.lawRadius > 0 &&
            (piece.kind != Piece::Kind::hull || piece.vertices.size() >= 2);
    for (const Face& face : piece.faces) {
      sound = sound && face.corners.size() >= 3;
      for (const int corner : face.corners)
        sound = sound && static_cast<size_t>(corner) < piece.vertices.size();
    }
    if (piece.kind == Piece::Kind::levelSet) piece.field.complete();
    onlySpheres = onlySpheres && piece.kind == Piece::Kind::sphere;
    largestPiece = std::max(largestPiece, piece.lawRadius);
  }
  if (!sound) throw std::invalid_argument("the shape of a grain is faulty");
  mobility = inertia.inverse();
}

}  // namespace scree
