#pragma once

// The fractures of a rock. A pair is across one if the line between its centres crossed it when the joints
// were laid.

#include <memory>
#include <optional>

#include "bodies/bodies.hpp"
#include "bodies/cell.hpp"
#include "shapes/triangle_tree.hpp"

namespace scree {

struct Joints {
  std::unique_ptr<TriangleTree> triangles;
  Cell cell;  // as it was then

  // The normal of the joint between two spheres, pointing to the side of the second.
  [[nodiscard]] std::optional<Vector> between(const Origin& first, const Origin& second) const;
};

}  // namespace scree
