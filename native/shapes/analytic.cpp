#include <cmath>

#include "shapes/surface.hpp"

namespace scree {
namespace {

class Plane final : public Surface {
 public:
  Plane(const Vector& point, const Vector& normal) : point_(point), normal_(normal) {}

  [[nodiscard]] Approach approach(uint32_t /*element*/, const Vector& point,
                                  double /*reach*/) const override {
    return {dot(point - point_, normal_), normal_};
  }

  void elementsNear(const Vector& point, double reach, std::vector<uint32_t>& found) const override {
    if (approach(0, point, reach).distance <= reach) found.push_back(0);
  }

  [[nodiscard]] Bounds bounds() const override { return {}; }

 private:
  Vector point_, normal_;
};

class Cylinder final : public Surface {
 public:
  Cylinder(const Vector& from, const Vector& to, double radius, bool capFrom, bool capTo)
      : from_(from), height_(length(to - from)), axis_((to - from) * (1 / height_)), radius_(radius) {
    if (capFrom) elements_.push_back(fromCap);
    if (capTo) elements_.push_back(toCap);
  }

  // In the half plane through the axis and the point, each element is a line segment.
  [[nodiscard]] Approach approach(uint32_t element, const Vector& point, double /*reach*/) const override {
    const double along = dot(point - from_, axis_);
    const Vector radial = point - from_ - axis_ * along;
    const double across = length(radial);
    const double axialGap =
        along - (element == tube ? std::clamp(along, 0.0, height_) : (element == toCap ? height_ : 0));
    const double radialGap = across - (element == tube ? radius_ : std::min(across, radius_));
    const double distance = std::sqrt(axialGap * axialGap + radialGap * radialGap);
    const Vector outward = across > 0 ? radial * (1 / across) : anyRadial();
    if (distance == 0) return {0, element == tube ? outward : axis_};
    return {distance, axis_ * (axialGap / distance) + outward * (radialGap / distance)};
  }

  void elementsNear(const Vector& point, double reach, std::vector<uint32_t>& found) const override {
    for (const uint32_t element : elements_) {
      if (approach(element, point, reach).distance <= reach) found.push_back(element);
    }
  }

  [[nodiscard]] Bounds bounds() const override {
    Bounds bounds;
    bounds.include(from_, radius_);
    bounds.include(from_ + axis_ * height_, radius_);
    return bounds;
  }

 private:
  static constexpr uint32_t tube = 0, fromCap = 1, toCap = 2;

  [[nodiscard]] Vector anyRadial() const {
    const Vector across = cross(axis_, std::abs(axis_.x) < 0.5 ? Vector{1, 0, 0} : Vector{0, 1, 0});
    return across * (1 / length(across));
  }

  Vector from_;
  double height_;
  Vector axis_;
  double radius_;
  std::vector<uint32_t> elements_{tube};
};

}  // namespace

std::unique_ptr<Surface> makePlane(const Vector& point, const Vector& normal) {
  return std::make_unique<Plane>(point, normal);
}

std::unique_ptr<Surface> makeCylinder(const Vector& from, const Vector& to, double radius, bool capFrom,
                                      bool capTo) {
  return std::make_unique<Cylinder>(from, to, radius, capFrom, capTo);
}

}  // namespace scree
