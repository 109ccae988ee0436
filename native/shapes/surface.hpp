#pragma once

// The shape of a wall, in the frame in which it was given. A surface is made of convex or smooth
// elements, each of which can name its closest point to the centre of a sphere.

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "math/bounds.hpp"

namespace scree {

struct Approach {
  double distance;  // from the surface to the point; negative only behind a plane
  Vector normal;    // unit, from the surface towards the point
};

class TriangleTree;

class Surface {
 public:
  Surface() = default;
  Surface(const Surface&) = delete;
  Surface& operator=(const Surface&) = delete;
  virtual ~Surface() = default;

  // Any result with a distance above `reach` means only that the element is out of reach.
  [[nodiscard]] virtual Approach approach(uint32_t element, const Vector& point, double reach) const = 0;

  // Appends the elements within `reach` of a point, in ascending order.
  virtual void elementsNear(const Vector& point, double reach, std::vector<uint32_t>& found) const = 0;

  // Empty for a surface without end.
  [[nodiscard]] virtual Bounds bounds() const = 0;

  // The surface as triangles, for bodies that are no spheres. Null for a plane.
  [[nodiscard]] virtual const TriangleTree* facets() const { return nullptr; }

  // Null for all but a mesh.
  virtual TriangleTree* movableFacets() { return nullptr; }
};

// Solid behind its unit normal.
std::unique_ptr<Surface> makePlane(const Vector& point, const Vector& normal);

// A thin tube, with a disc at each end that is capped.
std::unique_ptr<Surface> makeCylinder(const Vector& from, const Vector& to, double radius, bool capFrom,
                                      bool capTo);

// Thin triangles: three coordinates for each vertex, three indices for each triangle.
std::unique_ptr<Surface> makeMesh(std::span<const double> vertices, std::span<const uint32_t> triangles);

}  // namespace scree
