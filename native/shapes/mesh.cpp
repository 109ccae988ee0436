#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "shapes/surface.hpp"

namespace scree {
namespace {

struct Triangle {
  std::array<Vector, 3> corners;
  Vector normal;

  [[nodiscard]] Approach approach(const Vector& point, double reach) const {
    const double height = dot(point - corners[0], normal);
    const Approach toFace{std::abs(height), height < 0 ? -normal : normal};
    if (toFace.distance > reach) return toFace;
    // The closest point is on the face, or on an edge that has the point on its outer side.
    Vector gap;
    double nearest = infinity;
    for (int side = 0; side < 3; ++side) {
      const Vector edge = corners[(side + 1) % 3] - corners[side], offset = point - corners[side];
      if (dot(cross(edge, offset), normal) >= 0) continue;
      const Vector toEdge = offset - edge * std::clamp(dot(offset, edge) / dot(edge, edge), 0.0, 1.0);
      if (dot(toEdge, toEdge) < nearest) {
        nearest = dot(toEdge, toEdge);
        gap = toEdge;
      }
    }
    if (nearest == infinity || nearest == 0) return toFace;
    if (nearest > 2 * reach * reach) return {infinity, normal};
    const double distance = std::sqrt(nearest);
    return {distance, gap * (1 / distance)};
  }
};

// Triangles in a tree of bounding boxes, halved at the median along the longest axis.
class Mesh final : public Surface {
 public:
  Mesh(std::span<const double> vertices, std::span<const uint32_t> indices) : order_(indices.size() / 3) {
    triangles_.resize(order_.size());
    for (size_t index = 0; index < triangles_.size(); ++index) {
      auto& [corners, normal] = triangles_[index];
      for (size_t corner = 0; corner < 3; ++corner) {
        const size_t vertex = indices[3 * index + corner];
        if (3 * vertex + 2 >= vertices.size())
          throw std::invalid_argument("a triangle names a missing vertex");
        corners[corner] = vectorAt(&vertices[3 * vertex]);
      }
      normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
      if (!(length(normal) > 0)) throw std::invalid_argument("a triangle has no area");
      normal = normal * (1 / length(normal));
    }
    std::iota(order_.begin(), order_.end(), 0);
    split(0, static_cast<uint32_t>(order_.size()));
  }

  [[nodiscard]] Approach approach(uint32_t element, const Vector& point, double reach) const override {
    return triangles_[element].approach(point, reach);
  }

  void elementsNear(const Vector& point, double reach, std::vector<uint32_t>& found) const override {
    const auto first = static_cast<std::ptrdiff_t>(found.size());
    for (size_t index = 0; index < nodes_.size();) {
      const Node& node = nodes_[index];
      if (node.bounds.squaredDistance(point) > reach * reach) {
        index = node.afterChildren;
        continue;
      }
      if (++index != node.afterChildren) continue;
      for (uint32_t slot = node.begin; slot < node.end; ++slot) {
        if (approach(order_[slot], point, reach).distance <= reach) found.push_back(order_[slot]);
      }
    }
    std::sort(found.begin() + first, found.end());
  }

  [[nodiscard]] Bounds bounds() const override { return nodes_[0].bounds; }

 private:
  struct Node {
    Bounds bounds;
    uint32_t begin, end;
    size_t afterChildren;  // nodes are stored depth first
  };

  void split(uint32_t begin, uint32_t end) {
    const auto centre = [&](uint32_t triangle) {
      const auto& corners = triangles_[triangle].corners;
      return corners[0] + corners[1] + corners[2];
    };
    Bounds bounds, centres;
    for (uint32_t slot = begin; slot < end; ++slot) {
      for (const Vector& corner : triangles_[order_[slot]].corners) bounds.include(corner);
      centres.include(centre(order_[slot]));
    }
    const size_t node = nodes_.size();
    nodes_.push_back({bounds, begin, end, 0});
    if (end - begin > 4) {
      const Vector size = centres.size();
      const int axis = size.x > std::max(size.y, size.z) ? 0 : (size.y > size.z ? 1 : 2);
      const uint32_t middle = begin + (end - begin) / 2;
      std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                       [&](uint32_t a, uint32_t b) { return centre(a)[axis] < centre(b)[axis]; });
      split(begin, middle);
      split(middle, end);
    }
    nodes_[node].afterChildren = nodes_.size();
  }

  std::vector<Triangle> triangles_;
  std::vector<uint32_t> order_;
  std::vector<Node> nodes_;
};

}  // namespace

std::unique_ptr<Surface> makeMesh(std::span<const double> vertices, std::span<const uint32_t> triangles) {
  return std::make_unique<Mesh>(vertices, triangles);
}

}  // namespace scree
