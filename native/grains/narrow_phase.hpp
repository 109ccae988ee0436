#pragma once

// The points at which any piece touches any other, or a wall. One thread's working memory.

#include "grains/manifold.hpp"
#include "grains/node_contacts.hpp"
#include "shapes/patches.hpp"
#include "shapes/triangle_tree.hpp"

namespace scree {

// The periodic images of a wall that are near a body. A point is at itself plus `shift` for each.
struct WallView {
  struct Image {
    Vector shift;
    std::span<const uint32_t> elements;
  };

  const Surface& surface;
  std::span<const Image> images;
  double featureCosine;
};

class NarrowPhase {
 public:
  // Adds the points in order of `node`; some may have a wider gap than is wanted. `watches` is needed only
  // for level sets. Returns a lower bound of the gap.
  double addBetween(const Placed& first, const Placed& second, const Vector* lastNormal, Reach reach,
                    std::array<NodeWatch, 2>* watches, ContactPoints& points);

  // The wall is the first body, and the piece is placed in its frame.
  void addOnWall(const WallView& wall, const Placed& piece, double reach, ContactPoints& points);

  // Only where an edge of the wall is closest to a beam or a triangle; the walls' faces meet their corners.
  void addOnWallEdges(const WallView& wall, const Placed& facet, double reach, ContactPoints& points);

 private:
  // A triangle of a wall, and how a piece meets it.
  struct Facing {
    Placed triangle;
    Vector plane;  // its normal
    Meeting meeting;
    bool isExposed;  // no other triangle is in front of that point
    size_t patch;
  };

  // Of a corner: the facing that it is on, and the last one that has been joined to it.
  struct Seam {
    size_t facing, joined;
  };

  void joinOnSeams(std::span<ContactPoint> corners, size_t firstNew, size_t facing, double near);
  double addOnLevelSet(const Placed& other, const Placed& levelSet, Reach reach,
                       std::array<NodeWatch, 2>& watches, ContactPoints& points);
  void addOnPlane(const Surface& plane, const Placed& piece, double reach, ContactPoints& points);
  void addOnFacets(const WallView& wall, const Placed& piece, double reach, ContactPoints& points);
  void findFacings(const WallView& wall, const Placed& piece, double reach);
  [[nodiscard]] double sharpnessAt(const Simplex& facet, const Vector& point, const Vector& front,
                                   double size) const;
  [[nodiscard]] bool covers(const Simplex& facet, const Vector& point, const Vector& front,
                            double size) const;
  void addVolumeOnFacets(const WallView& wall, const Placed& hull, ContactPoints& points);
  void addOwnCorners(size_t patch, const Placed& piece, ContactPoints& points);
  void addRimCorners(size_t patch, const Placed& piece, ContactPoints& points);
  void addPatch(size_t patch, const Placed& piece, ContactPoints& points);
  void addNodesOnWall(const WallView& wall, const Placed& levelSet, double reach, ContactPoints& points);
  void addEdgesOnLevelSet(const Placed& levelSet, double reach, ContactPoints& points);
  void findFacets(const WallView& wall, const Placed& piece, double reach);
  [[nodiscard]] bool isExposed(const Vector& point, const Vector& normal, double size) const;

  Manifold manifold_;
  OverlapVolume volume_;
  NodeContacts nodes_;
  std::vector<Touch> touches_;
  std::vector<uint32_t> indices_;
  std::vector<Triangle> facets_;
  std::vector<Facing> facings_;
  std::vector<Seam> seams_;
};

}  // namespace scree
