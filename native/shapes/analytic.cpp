#include <cmath>

#include "math/rotation.hpp"
#include "shapes/triangle_tree.hpp"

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
    facets_ = makeFacets(capFrom, capTo);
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

  [[nodiscard]] const TriangleTree* facets() const override { return facets_.get(); }

 private:
  static constexpr uint32_t tube = 0, fromCap = 1, toCap = 2;

  [[nodiscard]] Vector anyRadial() const {
    const Vector across = cross(axis_, std::abs(axis_.x) < 0.5 ? Vector{1, 0, 0} : Vector{0, 1, 0});
    return across * (1 / length(across));
  }

  // With 192 sides, a facet is within 1.4e-4 radii of the tube.
  [[nodiscard]] std::unique_ptr<TriangleTree> makeFacets(bool capFrom, bool capTo) const {
    constexpr uint32_t sides = 192;
    std::vector<double> vertices;
    std::vector<uint32_t> triangles;
    for (uint32_t side = 0; side < sides; ++side) {
      const Vector rim = from_ + Rotation::about(axis_, 1.0 * side / sides).apply(anyRadial()) * radius_;
      for (const Vector& point : {rim, rim + axis_ * height_})
        vertices.insert(vertices.end(), {point.x, point.y, point.z});
      const uint32_t own = 2 * side, next = 2 * ((side + 1) % sides);
      triangles.insert(triangles.end(), {own, next, own + 1, next, next + 1, own + 1});
    }
    // A cap is halved again and again, so that most of it is a few large triangles.
    for (uint32_t end = capFrom ? 0 : 1; end < (capTo ? 2 : 1); ++end) {
      triangles.insert(triangles.end(), {end, 2 * sides / 3 + end, 4 * sides / 3 + end});
      for (uint32_t span = sides / 3; span > 1; span /= 2) {
        for (uint32_t side = 0; side < sides; side += span)
          triangles.insert(triangles.end(),
                           {2 * side + end, 2 * side + span + end, 2 * ((side + span) % sides) + end});
      }
    }
    return std::make_unique<TriangleTree>(vertices, triangles);
  }

  Vector from_;
  double height_;
  Vector axis_;
  double radius_;
  std::vector<uint32_t> elements_{tube};
  std::unique_ptr<TriangleTree> facets_;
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
