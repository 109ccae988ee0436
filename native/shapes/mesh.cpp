#include "shapes/surface.hpp"
#include "shapes/triangle_tree.hpp"

namespace scree {
namespace {

class Mesh final : public Surface {
 public:
  Mesh(std::span<const double> vertices, std::span<const uint32_t> indices) : tree_(vertices, indices) {}

  [[nodiscard]] Approach approach(uint32_t element, const Vector& point, double reach) const override {
    return tree_[element].approach(point, reach);
  }

  void elementsNear(const Vector& point, double reach, std::vector<uint32_t>& found) const override {
    const auto first = static_cast<std::ptrdiff_t>(found.size());
    tree_.searchNear(point, reach, [&](uint32_t triangle) {
      found.push_back(triangle);
      return false;
    });
    std::sort(found.begin() + first, found.end());
  }

  [[nodiscard]] Bounds bounds() const override { return tree_.bounds(); }
  [[nodiscard]] const TriangleTree* facets() const override { return &tree_; }
  TriangleTree* movableFacets() override { return &tree_; }

 private:
  TriangleTree tree_;
};

}  // namespace

std::unique_ptr<Surface> makeMesh(std::span<const double> vertices, std::span<const uint32_t> triangles) {
  return std::make_unique<Mesh>(vertices, triangles);
}

}  // namespace scree
