// Planes and quadrics.

#include <cmath>

#include "regions/border.hpp"

namespace scree {
namespace {

// The roots of a t^2 + 2 b t + c, in the form that does not cancel.
void addRoots(double a, double b, double c, std::vector<double>& found) {
  const double discriminant = b * b - a * c;
  if (!(discriminant > 0)) return;
  const double sum = -(b + std::copysign(std::sqrt(discriminant), b));
  found.push_back(c / sum);
  if (a != 0) found.push_back(sum / a);
}

// Where |offset + t direction| = radius.
void addRoundCrossings(const Vector& offset, const Vector& direction, double radius,
                       std::vector<double>& found) {
  addRoots(dot(direction, direction), dot(offset, direction), dot(offset, offset) - radius * radius, found);
}

// The share of a sphere's volume in a cap whose height is given in radii.
double capShare(double height) { return height * height * (3 - height) / 4; }

class PlaneBorder final : public Boundary {
 public:
  explicit PlaneBorder(const Vector& normal) : normal_(normal) {}

  [[nodiscard]] double level(const Vector& point, double /*reach*/) const override {
    return dot(point, normal_);
  }

  void crossings(const Vector& origin, double level, std::vector<double>& found) const override {
    const double slope = dot(rayFrame.z, normal_);
    if (slope != 0) found.push_back((level - dot(origin, normal_)) / slope);
  }

  [[nodiscard]] std::optional<double> shareBelow(const Vector& centre, double radius,
                                                 double level) const override {
    return capShare(1 + (level - dot(centre, normal_)) / radius);
  }

 private:
  Vector normal_;
};

class SphereBorder final : public Boundary {
 public:
  explicit SphereBorder(const Vector& centre) : centre_(centre) {}

  [[nodiscard]] double level(const Vector& point, double /*reach*/) const override {
    return length(point - centre_);
  }

  void crossings(const Vector& origin, double level, std::vector<double>& found) const override {
    addRoundCrossings(origin - centre_, rayFrame.z, level, found);
  }

  // A lens is two caps.
  [[nodiscard]] std::optional<double> shareBelow(const Vector& centre, double radius,
                                                 double level) const override {
    const double apart = length(centre - centre_) / radius, ratio = level / radius;
    if (apart <= std::abs(1 - ratio)) return std::min(1.0, ratio * ratio * ratio);
    const double depth = 1 + ratio - apart, ownHeight = depth * (ratio + apart - 1) / (2 * apart);
    return capShare(ownHeight) + ratio * ratio * ratio * capShare((depth - ownHeight) / ratio);
  }

 private:
  Vector centre_;
};

class TubeBorder final : public Boundary {
 public:
  TubeBorder(const Vector& point, const Vector& axis) : point_(point), axis_(axis) {}

  [[nodiscard]] double level(const Vector& point, double /*reach*/) const override {
    return length(tangential(point - point_, axis_));
  }

  void crossings(const Vector& origin, double level, std::vector<double>& found) const override {
    addRoundCrossings(tangential(origin - point_, axis_), tangential(rayFrame.z, axis_), level, found);
  }

 private:
  Vector point_, axis_;
};

class EllipsoidBorder final : public Boundary {
 public:
  EllipsoidBorder(const Vector& centre, const Vector& radii)
      : centre_(centre), radii_(radii), least_(std::min({radii.x, radii.y, radii.z})) {}

  [[nodiscard]] double level(const Vector& point, double reach) const override {
    const double atLeast = (length(scaled(point - centre_)) - 1) * least_;
    return std::abs(atLeast) >= reach ? atLeast : std::copysign(distance(point - centre_), atLeast);
  }

  void crossings(const Vector& origin, double /*level*/, std::vector<double>& found) const override {
    addRoundCrossings(scaled(origin - centre_), scaled(rayFrame.z), 1, found);
  }

 private:
  [[nodiscard]] Vector scaled(const Vector& a) const {
    return {a.x / radii_.x, a.y / radii_.y, a.z / radii_.z};
  }

  // The closest point is x_i = a_i^2 p_i / (s + a_i^2 - least^2), for the one s > 0 that puts it on the
  // surface. The point is kept off the planes of symmetry, where s would vanish.
  [[nodiscard]] double distance(Vector offset) const {
    Vector moment, excess;
    for (int axis = 0; axis < 3; ++axis) {
      offset[axis] = std::max(std::abs(offset[axis]), 1e-15 * least_);
      moment[axis] = radii_[axis] * offset[axis];
      excess[axis] = (radii_[axis] - least_) * (radii_[axis] + least_);
    }
    double low = 1e-15 * least_ * least_, high = length(moment);
    Vector onUnitSphere;
    for (int halving = 0; halving < 56; ++halving) {
      const double middle = std::sqrt(low * high);
      for (int axis = 0; axis < 3; ++axis) onUnitSphere[axis] = moment[axis] / (middle + excess[axis]);
      (dot(onUnitSphere, onUnitSphere) > 1 ? low : high) = middle;
    }
    for (int axis = 0; axis < 3; ++axis) offset[axis] -= radii_[axis] * onUnitSphere[axis];
    return length(offset);
  }

  Vector centre_, radii_;
  double least_;
};

class HyperboloidBorder final : public Boundary {
 public:
  HyperboloidBorder(const Vector& centre, const Vector& axis, double waist, double flare)
      : centre_(centre), axis_(axis), waist_(waist), flare_(flare) {}

  [[nodiscard]] double level(const Vector& point, double reach) const override {
    const double height = std::abs(dot(point - centre_, axis_)),
                 across = length(tangential(point - centre_, axis_));
    // The profile is never steeper than its asymptote.
    const double gap = across - radiusAt(height), atLeast = gap / std::sqrt(1 + flare_);
    if (std::abs(atLeast) >= reach) return atLeast;
    // The squared distance to the profile at y has the slope 2 (y (1 + flare (1 - across / radius)) -
    // height), which changes sign once for y > 0.
    double low = 0, high = height + std::abs(gap);
    for (int halving = 0; halving < 52; ++halving) {
      const double middle = (low + high) / 2;
      (middle * (1 + flare_ * (1 - across / radiusAt(middle))) > height ? high : low) = middle;
    }
    return std::copysign(length({across - radiusAt(low), height - low, 0}), gap);
  }

  void crossings(const Vector& origin, double /*level*/, std::vector<double>& found) const override {
    const auto product = [&](const Vector& a, const Vector& b) {
      return dot(a, b) - (1 + flare_) * dot(a, axis_) * dot(b, axis_);
    };
    const Vector offset = origin - centre_;
    addRoots(product(rayFrame.z, rayFrame.z), product(offset, rayFrame.z),
             product(offset, offset) - waist_ * waist_, found);
  }

 private:
  [[nodiscard]] double radiusAt(double height) const {
    return std::sqrt(waist_ * waist_ + flare_ * height * height);
  }

  Vector centre_, axis_;
  double waist_, flare_;
};

}  // namespace

std::unique_ptr<Boundary> planeBorder(const Vector& normal) { return std::make_unique<PlaneBorder>(normal); }

std::unique_ptr<Boundary> sphereBorder(const Vector& centre) {
  return std::make_unique<SphereBorder>(centre);
}

std::unique_ptr<Boundary> tubeBorder(const Vector& point, const Vector& axis) {
  return std::make_unique<TubeBorder>(point, axis);
}

std::unique_ptr<Boundary> ellipsoidBorder(const Vector& centre, const Vector& radii) {
  return std::make_unique<EllipsoidBorder>(centre, radii);
}

std::unique_ptr<Boundary> hyperboloidBorder(const Vector& centre, const Vector& axis, double waist,
                                            double flare) {
  return std::make_unique<HyperboloidBorder>(centre, axis, waist, flare);
}

}  // namespace scree
