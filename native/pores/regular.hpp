#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "math/vector.hpp"

namespace scree {

struct WeightedPoint {
  Vector position;
  double weight;  // a squared radius
};

// The tetrahedra of the regular triangulation, as indices of the points. The first `leading` points are
// inserted before the rest. It is the only use of CGAL, which is slow to compile.
std::vector<std::array<uint32_t, 4>> regularTriangulation(std::span<const WeightedPoint> points,
                                                          size_t leading);

}  // namespace scree
