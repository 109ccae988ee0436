#pragma once

// Asks a region about points and spheres.

#include "regions/region.hpp"

namespace scree {

// `unsure` is for a sphere that the region's surface may cut.
enum class Verdict : uint8_t { inside, outside, unsure };

class Survey {
 public:
  explicit Survey(const Region& region) : region_(region), spans_(region.families().size()) {}

  // A point on a plane counts on the side of the greater coordinate, so boxes that abut share none.
  bool contains(const Vector& point) { return locate(point, 0) == Verdict::inside; }

  // Whether the whole sphere is inside; it may touch the surface, to within 1e-9 radii. Where two surfaces
  // that are not parallel meet in a hollow edge, it may also refuse a sphere within 6% of a radius of them.
  bool holds(const Vector& centre, double radius);

  // The two calls that follow this one ask about the same sphere.
  Verdict locate(const Vector& centre, double radius);

  // The length that is inside of a ray's stretch from -half to half, which must lie in the sphere.
  double lengthInside(const Vector& origin, double half);

  // The share of the sphere's volume that is inside, if one border cuts it and has a closed form.
  std::optional<double> exactShare(const Vector& centre, double radius);

 private:
  // The levels of one border that a sphere reaches.
  struct Span {
    double low, high;
  };

  Verdict evaluate(uint32_t index, const Region::Node*& undecided) const;
  Verdict evaluate() const;
  Verdict explore(int& budget);
  Verdict decide();
  bool containsNear(const Vector& point);
  bool surelyLeaves();
  bool covers(const Vector& centre, double radius, const Vector& cube, double half, int halvings);

  const Region& region_;
  std::vector<Span> spans_, wholeSpans_;
  std::vector<uint32_t> cutting_;  // the borders that cut the sphere
  std::vector<double> crossings_;
};

}  // namespace scree
