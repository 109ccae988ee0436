#include "bonds/joints.hpp"

namespace scree {
namespace {

// A centre in the plane counts as above it, and a line through an edge crosses both of its triangles.
bool crosses(const Triangle& triangle, const Vector& from, const Vector& to) {
  const auto& [corners, normal] = triangle;
  const double start = dot(from - corners[0], normal), end = dot(to - corners[0], normal);
  if ((start < 0) == (end < 0)) return false;
  const Vector point = from + (to - from) * (start / (start - end));
  for (int side = 0; side < 3; ++side) {
    const Vector edge = corners[(side + 1) % 3] - corners[side];
    if (dot(cross(edge, point - corners[side]), normal) < -1e-12 * dot(edge, edge)) return false;
  }
  return true;
}

}  // namespace

std::optional<Vector> Joints::between(const Origin& first, const Origin& second) const {
  if (!triangles || first.isKnown == 0 || second.isKnown == 0) return std::nullopt;
  const Vector branch = cell.nearestImage(second.position - first.position);
  const double reach = length(branch) * (0.5 + 1e-9);
  std::optional<Vector> found;
  // Across a periodic border, the line is tried from each of its ends.
  for (const Vector& from : {first.position, second.position - branch}) {
    const Vector middle = from + branch * 0.5;
    triangles->search([&](const Bounds& box) { return !(box.squaredDistance(middle) > reach * reach); },
                      [&](uint32_t index) {
                        const Triangle& triangle = (*triangles)[index];
                        if (!crosses(triangle, from, from + branch)) return false;
                        found = dot(triangle.normal, branch) > 0 ? triangle.normal : -triangle.normal;
                        return true;
                      });
    if (found) break;
  }
  return found;
}

}  // namespace scree
