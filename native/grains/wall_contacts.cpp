// The narrow phase against walls. Only spheres and nodes meet a cylinder as it is; other pieces meet its
// facets.

#include <numbers>

#include "grains/narrow_phase.hpp"

namespace scree {
namespace {

constexpr size_t noPatch = SIZE_MAX;

bool goesByVolume(const Placed& piece) { return piece.piece->byVolume && piece.piece->isSharpHull(); }

// How a convex piece meets the plane through `point`.
Meeting meetPlane(const Vector& point, const Vector& normal, const Placed& piece) {
  const Vector lowest = piece.support(-normal);
  const double height = dot(lowest - point, normal);
  return {height - piece.rounding, normal, lowest - normal * height, lowest};
}

Meeting meetFace(const Triangle& triangle, const Placed& piece) {
  const bool inFront = dot(piece.centre - triangle.corners[0], triangle.normal) >= 0;
  return meetPlane(triangle.corners[0], inFront ? triangle.normal : -triangle.normal, piece);
}

bool hasPointNear(std::span<const ContactPoint> points, const Vector& place, double size) {
  return std::ranges::any_of(
      points, [&](const ContactPoint& point) { return length(point.place - place) < 1e-3 * size; });
}

}  // namespace

void NarrowPhase::addOnWall(const WallView& wall, const Placed& piece, double reach, ContactPoints& points) {
  if (piece.isSphere()) {
    touches_.clear();
    for (const auto& [shift, elements] : wall.images) {
      for (const uint32_t element : elements) {
        const auto [distance, normal] =
            wall.surface.approach(element, piece.centre + shift, piece.rounding + reach);
        if (distance <= piece.rounding + reach)
          touches_.push_back({distance, piece.rounding - distance, normal, element, {}});
      }
    }
    keepOnePerPatch(touches_, wall.featureCosine);
    for (const Touch& touch : touches_)
      points.push_back({piece.centre - touch.normal * (piece.rounding - touch.overlap / 2),
                        touch.normal,
                        touch.overlap,
                        1,
                        {}});
  } else if (!wall.surface.facets()) {
    addOnPlane(wall.surface, piece, reach, points);
  } else if (piece.is(Piece::Kind::levelSet)) {
    addNodesOnWall(wall, piece, reach, points);
    addEdgesOnLevelSet(wall, piece, reach, points);
  } else {
    addOnFacets(wall, piece, reach, points);
  }
}

void NarrowPhase::addOnPlane(const Surface& plane, const Placed& piece, double reach, ContactPoints& points) {
  const Approach approach = plane.approach(0, piece.centre, infinity);
  const Vector normal = approach.normal, foot = piece.centre - normal * approach.distance;
  if (piece.is(Piece::Kind::levelSet)) {
    nodes_.addAgainst(
        piece, [&](const Vector& point) { return dot(point - foot, normal); },
        [&](const Vector& point) {
          return Depth{dot(point - foot, normal), normal};
        },
        reach, points);
    return;
  }
  const Meeting meeting = meetPlane(foot, normal, piece);
  if (!(meeting.gap <= reach)) return;
  if (meeting.gap < 0 && goesByVolume(piece)) {
    volume_.addBehind(foot, normal, piece);
    volume_.finish(piece.lawRadius, points);
    return;
  }
  const size_t begin = points.size();
  manifold_.addCornersOnPlane(piece, meeting, points);
  Manifold::weigh(points, begin, piece.bound);
}

void NarrowPhase::findFacets(const WallView& wall, const Placed& piece, double reach) {
  facets_.clear();
  const TriangleTree& tree = *wall.surface.facets();
  for (const WallView::Image& image : wall.images) {
    indices_.clear();
    tree.searchNear(piece.centre + image.shift, piece.bound + reach, [&](uint32_t index) {
      indices_.push_back(index);
      return false;
    });
    std::sort(indices_.begin(), indices_.end());
    for (const uint32_t index : indices_) {
      for (Vector& corner : facets_.emplace_back(tree[index]).corners) corner = corner - image.shift;
    }
  }
}

// A seam or a hollow crease is no edge to catch on: from there, a step along the normal does not lead
// straight away.
bool NarrowPhase::isExposed(const Vector& point, const Vector& normal, double size) const {
  const double step = 0.01 * size;
  return std::ranges::none_of(facets_, [&](const Triangle& facet) {
    return facet.approach(point + normal * step, step).distance < step * (1 - 1e-6);
  });
}

void NarrowPhase::findFacings(const WallView& wall, const Placed& piece, double reach) {
  facings_.clear();
  const double wide = reach + Manifold::band * piece.bound;
  findFacets(wall, piece, wide);
  if (std::ranges::all_of(facets_, [&](const Triangle& facet) { return meetFace(facet, piece).gap > reach; }))
    return;
  for (const Triangle& facet : facets_) {
    const Meeting onFace = meetFace(facet, piece);
    if (!(onFace.gap <= wide)) continue;
    const Placed triangle = Placed::of({facet.corners, 3}, 0, 0);
    const bool isOverFace =
        length(triangle.simplex.nearest(onFace.first).point - onFace.first) < 1e-9 * piece.bound;
    const Meeting meeting =
        isOverFace && onFace.gap > -1e-3 * piece.bound ? onFace : meet(triangle, piece, nullptr, wide);
    if (!(meeting.gap <= wide)) continue;
    const bool isOnFace = dot(meeting.normal, onFace.normal) > 1 - 1e-10;
    if (isOnFace || isExposed(meeting.first, meeting.normal, piece.bound)) {
      facings_.push_back({triangle, meeting, true, noPatch});
    } else {
      facings_.push_back({triangle, onFace, isOverFace, noPatch});
    }
  }
}

void NarrowPhase::addOnFacets(const WallView& wall, const Placed& piece, double reach,
                              ContactPoints& points) {
  findFacings(wall, piece, reach);
  // The deepest contact that is left starts a patch, and takes all facets that face nearly as it does.
  for (;;) {
    size_t patch = noPatch;
    for (size_t index = 0; index < facings_.size(); ++index) {
      const Facing& facing = facings_[index];
      if (facing.patch == noPatch && facing.isExposed && facing.meeting.gap <= reach &&
          (patch == noPatch || facing.meeting.gap < facings_[patch].meeting.gap))
        patch = index;
    }
    if (patch == noPatch) return;
    facings_[patch].patch = patch;
    for (Facing& facing : facings_) {
      if (facing.patch == noPatch &&
          dot(facing.meeting.normal, facings_[patch].meeting.normal) >= wall.featureCosine)
        facing.patch = patch;
    }
    addPatch(patch, piece, points);
  }
}

void NarrowPhase::addPatch(size_t patch, const Placed& piece, ContactPoints& points) {
  const Meeting& deepest = facings_[patch].meeting;
  const bool byVolume = deepest.gap < 0 && goesByVolume(piece);
  const size_t begin = points.size();
  joinedBy_.clear();
  for (size_t index = 0; index < facings_.size(); ++index) {
    const Facing& facing = facings_[index];
    if (facing.patch != patch) continue;
    if (byVolume) {
      volume_.addBetween(facing.triangle, piece, facing.meeting.normal);
      continue;
    }
    const size_t own = points.size();
    manifold_.addCorners(facing.triangle, piece, facing.meeting, points);
    joinedBy_.resize(points.size() - begin, index);
    // Where outlines meet on a seam, their inner angles add up.
    for (size_t corner = own; corner < points.size(); ++corner) {
      ContactPoint& point = points[corner];
      point.overlap = std::min(point.overlap, -deepest.gap);
      size_t twin = noPatch;
      double nearest = 3e-3 * piece.bound;
      for (size_t other = begin; other < own; ++other) {
        const double apart = length(tangential(points[other].place - point.place, point.normal));
        if (joinedBy_[other - begin] < index && apart < nearest)
          std::tie(twin, nearest) = std::pair(other, apart);
      }
      if (twin == noPatch) continue;
      points[twin].weight += std::exchange(point.weight, 0) - std::numbers::pi;
      joinedBy_[twin - begin] = index;
      joinedBy_[corner - begin] = noPatch;
    }
  }
  if (byVolume) return volume_.finish(piece.lawRadius, points);
  points.push_back(deepest.point(piece.rounding));
  points.back().weight = 0;
  Manifold::weigh(points, begin, piece.bound);
}

// A wall is thin. A node has passed through it if the nearest point of the wall is in the grain, on the
// node's side.
void NarrowPhase::addNodesOnWall(const WallView& wall, const Placed& levelSet, double reach,
                                 ContactPoints& points) {
  const double cell = levelSet.piece->field.spacing * levelSet.scale;
  // Which of the others are listed depends on the margin.
  std::vector<std::pair<Vector, uint32_t>> near;
  const double outer = levelSet.bound + reach;
  for (const auto& [shift, elements] : wall.images) {
    for (const uint32_t element : elements) {
      if (wall.surface.approach(element, levelSet.centre + shift, outer).distance <= outer)
        near.emplace_back(shift, element);
    }
  }
  const auto approachOf = [&](const Vector& point) {
    Approach nearest{infinity, {}};
    for (const auto& [shift, element] : near) {
      const Approach approach = wall.surface.approach(element, point + shift, nearest.distance);
      if (approach.distance < nearest.distance) nearest = approach;
    }
    return nearest;
  };
  const auto depthOf = [&](const Vector& point) {
    const auto [distance, normal] = approachOf(point);
    if (!(distance < infinity)) return Depth{infinity, normal};
    const Depth ofWall = depthIn(levelSet, point - normal * distance);
    const bool isBehind = ofWall.gap < 0.1 * cell && dot(ofWall.normal, normal) > 0.3;
    return isBehind ? Depth{-distance, -normal} : Depth{distance, normal};
  };
  nodes_.addAgainst(
      levelSet, [&](const Vector& point) { return approachOf(point).distance - cell; }, depthOf, reach,
      points);
}

void NarrowPhase::addEdgesOnLevelSet(const WallView& wall, const Placed& levelSet, double reach,
                                     ContactPoints& points) {
  findFacets(wall, levelSet, reach);
  const size_t begin = points.size();
  for (const Triangle& triangle : facets_) {
    for (int side = 0; side < 3; ++side) {
      const Simplex edge{{triangle.corners[side], triangle.corners[(side + 1) % 3]}, 2};
      const Vector nearest = edge.nearest(levelSet.centre).point,
                   along = unit(edge.corners[1] - edge.corners[0]);
      if (length(nearest - levelSet.centre) > levelSet.bound + reach) continue;
      // The wall goes on flat beyond a seam.
      const double step = 1e-3 * std::min(levelSet.bound, length(edge.corners[1] - edge.corners[0]));
      const Vector beyond =
          nearest + along * (dot(nearest - edge.corners[0], along) < 500 * step ? 20 * step : -20 * step) +
          cross(along, triangle.normal) * step;
      if (std::ranges::any_of(facets_, [&](const Triangle& other) {
            return other.approach(beyond, step).distance < 0.04 * step;
          }))
        continue;
      Vector point;
      Depth depth{};
      if (!findDeepest(edge, levelSet, reach, point, depth) ||
          std::abs(dot(depth.normal, triangle.normal)) > 0.999 ||
          !isExposed(point, -depth.normal, levelSet.bound) ||
          hasPointNear(std::span(points).subspan(begin), point, levelSet.bound))
        continue;
      points.push_back({point, -depth.normal, -depth.gap, 1, {}, 0, 1 << 22});
    }
  }
}

void NarrowPhase::addOnWallEdges(const WallView& wall, const Placed& facet, double reach,
                                 ContactPoints& points) {
  if (!wall.surface.facets()) return;
  findFacets(wall, facet, reach);
  const size_t begin = points.size();
  for (const Triangle& triangle : facets_) {
    const Meeting meeting = meet(Placed::of({triangle.corners, 3}, 0, 0), facet, nullptr, reach);
    if (!(meeting.gap <= reach)) continue;
    // It lies on the face wherever a corner is as close.
    const ContactPoint point = meeting.point(facet.rounding);
    const Vector weights = facet.simplex.nearest(meeting.second).weights;
    if (std::min({weights.x, weights.y, facet.simplex.count > 2 ? weights.z : 1}) > 1e-6 &&
        isExposed(meeting.first, meeting.normal, facet.bound) &&
        !hasPointNear(std::span(points).subspan(begin), point.place, facet.bound))
      points.push_back(point);
  }
}

}  // namespace scree
