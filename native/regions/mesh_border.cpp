// A point is inside a closed mesh if a ray from it crosses an odd number of triangles.

#include "regions/border.hpp"
#include "shapes/triangle_tree.hpp"

namespace scree {
namespace {

// Seen along the ray, whether an edge crosses the half line from the ray towards +x. The answer depends on
// the edge alone, so the triangles that share it agree, and no ray slips between them.
bool passesBy(const Vector& first, const Vector& second) {
  if ((first.y > 0) == (second.y > 0)) return false;
  return first.y > 0 ? second.x * first.y > first.x * second.y : first.x * second.y > second.x * first.y;
}

std::optional<double> crossingOf(const Triangle& triangle, const Vector& origin) {
  const Vector a = rayFrame.undo(triangle.corners[0] - origin),
               b = rayFrame.undo(triangle.corners[1] - origin),
               c = rayFrame.undo(triangle.corners[2] - origin);
  if ((passesBy(a, b) != passesBy(b, c)) == passesBy(c, a)) return std::nullopt;
  const double slope = dot(rayFrame.z, triangle.normal);
  if (slope == 0) return a.z;
  return std::clamp(dot(triangle.corners[0] - origin, triangle.normal) / slope, std::min({a.z, b.z, c.z}),
                    std::max({a.z, b.z, c.z}));
}

class MeshBorder final : public Boundary {
 public:
  MeshBorder(std::span<const double> vertices, std::span<const uint32_t> triangles)
      : tree_(vertices, triangles), slack_(1e-9 * length(tree_.bounds().size())) {}

  [[nodiscard]] double level(const Vector& point, double reach) const override {
    if (tree_.bounds().squaredDistance(point) > reach * reach) return infinity;
    if (reach > 0 && tree_.searchNear(point, reach, [](uint32_t) { return true; })) return 0;
    bool inside = false;
    cast(point, 0, [&](double distance) { inside = inside != (distance > 0); });
    return inside ? -infinity : infinity;
  }

  void crossings(const Vector& origin, double /*level*/, std::vector<double>& found) const override {
    cast(origin, -infinity, [&](double distance) { found.push_back(distance); });
  }

 private:
  // Visits at least the crossings beyond the distance `from`.
  template <class Visit>
  void cast(const Vector& origin, double from, const Visit& visit) const {
    const Vector inverse{1 / rayFrame.z.x, 1 / rayFrame.z.y, 1 / rayFrame.z.z};
    const auto enters = [&](const Bounds& box) {
      double entry = from, exit = infinity;
      for (int axis = 0; axis < 3; ++axis) {
        const double lower = (box.lower[axis] - origin[axis]) * inverse[axis],
                     upper = (box.upper[axis] - origin[axis]) * inverse[axis];
        entry = std::max(entry, std::min(lower, upper));
        exit = std::min(exit, std::max(lower, upper));
      }
      return entry <= exit + slack_;
    };
    tree_.search(enters, [&](uint32_t index) {
      if (const auto distance = crossingOf(tree_[index], origin)) visit(*distance);
      return false;
    });
  }

  TriangleTree tree_;
  double slack_;  // m, for round-off
};

}  // namespace

std::unique_ptr<Boundary> meshBorder(std::span<const double> vertices, std::span<const uint32_t> triangles) {
  return std::make_unique<MeshBorder>(vertices, triangles);
}

}  // namespace scree
