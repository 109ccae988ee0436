#pragma once

#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "shapes/surface.hpp"

namespace scree {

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
class TriangleTree {
 public:
  TriangleTree(std::span<const double> vertices, std::span<const uint32_t> indices)
      : order_(indices.size() / 3) {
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

  const Triangle& operator[](uint32_t index) const { return triangles_[index]; }
  [[nodiscard]] const Bounds& bounds() const { return nodes_[0].bounds; }
  [[nodiscard]] size_t size() const { return triangles_.size(); }

  // Moves the corners, and keeps the shape of the tree.
  void refit(std::span<const Vector> vertices, std::span<const int> indices) {
    for (size_t index = 0; index < triangles_.size(); ++index) {
      auto& [corners, normal] = triangles_[index];
      for (size_t corner = 0; corner < 3; ++corner) corners[corner] = vertices[indices[3 * index + corner]];
      normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
      if (!(length(normal) > 0)) throw std::invalid_argument("a triangle of a wall has lost its area");
      normal = normal * (1 / length(normal));
    }
    for (size_t index = nodes_.size(); index-- > 0;) {
      Node& node = nodes_[index];
      node.bounds = {};
      const bool isLeaf = index + 1 == node.afterChildren;
      for (uint32_t slot = node.begin; isLeaf && slot < node.end; ++slot) {
        for (const Vector& corner : triangles_[order_[slot]].corners) node.bounds.include(corner);
      }
      for (size_t child = index + 1; child < node.afterChildren; child = nodes_[child].afterChildren)
        node.bounds.include(nodes_[child].bounds);
    }
  }

  // The lowest index among the triangles that are nearest to a point.
  [[nodiscard]] uint32_t nearest(const Vector& point) const {
    std::pair<double, uint32_t> best{infinity, 0};
    const double size = length(bounds().size());
    for (int doublings = -12; best.first == infinity && doublings < 1024; doublings += 3) {
      const double reach = std::ldexp(size, doublings);
      searchNear(point, reach, [&](uint32_t index) {
        best = std::min(best, {triangles_[index].approach(point, reach).distance, index});
        return false;
      });
    }
    return best.second;
  }

  // Calls `visit(index)` for the triangles in the boxes that `enters` accepts, until it returns true.
  template <class Enters, class Visit>
  bool search(const Enters& enters, const Visit& visit) const {
    for (size_t index = 0; index < nodes_.size();) {
      const Node& node = nodes_[index];
      if (!enters(node.bounds)) {
        index = node.afterChildren;
        continue;
      }
      if (++index != node.afterChildren) continue;
      for (uint32_t slot = node.begin; slot < node.end; ++slot) {
        if (visit(order_[slot])) return true;
      }
    }
    return false;
  }

  // The same for the triangles within `reach` of a point.
  template <class Visit>
  bool searchNear(const Vector& point, double reach, const Visit& visit) const {
    return search([&](const Bounds& box) { return !(box.squaredDistance(point) > reach * reach); },
                  [&](uint32_t index) {
                    return triangles_[index].approach(point, reach).distance <= reach && visit(index);
                  });
  }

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

}  // namespace scree
