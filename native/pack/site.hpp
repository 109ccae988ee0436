#pragma once

// A region as a place for new spheres. Along a periodic axis that it spans, one period of it is used: a
// sphere may cross the ends of that window, and each of its pieces must then be in the region.

#include "pack/random.hpp"
#include "regions/survey.hpp"
#include "regions/tiling.hpp"

namespace scree {

class Site {
 public:
  Site(const Region& region, const Tiling& tiling);

  // A random centre within the region's range; none if the sphere is wider than that.
  std::optional<Vector> draw(double radius, Random& random) const;

  bool holds(const Vector& centre, double radius);

  // Of the part that is used (m3).
  [[nodiscard]] double volume() const;

 private:
  const Region& region_;
  const Tiling& tiling_;
  Bounds range_, window_;
  Vector3<bool> wraps_;
  Region extended_;  // with all that is outside the window
  Survey survey_;
  std::optional<Survey> extendedSurvey_;
};

}  // namespace scree
