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

ptrdiff_t crossingsOf(std::span<const Triangle> facets, const Vector& from, const Vector& way) {
  return std::ranges::count_if(facets, [&](const Triangle& facet) {
    const double share = dot(facet.corners[0] - from, facet.normal) / dot(way, facet.normal);
    return share > 0 && share < 1 &&
           facet.approach(from + way * share, infinity).distance < 1e-9 * length(way);
  });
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
    addEdgesOnLevelSet(piece, reach, points);
  } else if (goesByVolume(piece)) {
    addVolumeOnFacets(wall, piece, points);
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
  if (piece.is(Piece::Kind::cylinder)) {
    points.push_back(meeting.point(0));
    points.back().weight = 0;
  }
  manifold_.addCornersOnPlane(piece, meeting, points);
  manifold_.weigh(points, begin, piece.bound);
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
  const double wide = reach + 2 * Manifold::steepest * piece.bound;
  findFacets(wall, piece, wide);
  if (std::ranges::all_of(facets_, [&](const Triangle& facet) { return meetFace(facet, piece).gap > reach; }))
    return;
  for (const Triangle& facet : facets_) {
    const Meeting onFace = meetFace(facet, piece);
    if (!(onFace.gap <= wide)) continue;
    const Placed triangle = Placed::of({facet.corners, 3}, 0, 0);
    const bool isOverFace = covers(triangle.simplex, onFace.first, onFace.normal, piece.bound);
    Meeting meeting =
        isOverFace && onFace.gap > -1e-3 * piece.bound ? onFace : meet(triangle, piece, nullptr, wide);
    if (!(meeting.gap <= wide)) continue;
    if (meeting.gap < 0 && !piece.isSmooth() && dot(meeting.normal, onFace.normal) <= 1 - 2e-6 &&
        isExposed(meeting.first, meeting.normal, piece.bound))
      meeting = shallowestNear(triangle, piece, meeting);
    // All facets of one plane must see the same outline.
    if (dot(meeting.normal, onFace.normal) > 1 - 2e-6) {
      facings_.push_back(
          {triangle, facet.normal,
           isOverFace ? onFace : Meeting{meeting.gap, onFace.normal, meeting.first, meeting.second}, true,
           noPatch});
    } else if (isExposed(meeting.first, meeting.normal, piece.bound)) {
      facings_.push_back({triangle, facet.normal, meeting, true, noPatch});
    } else {
      // A corner that is in a ridge, or reaches round it, belongs to the nearest facet.
      const double depth = -0.999 * (onFace.gap + piece.rounding);
      const bool isBehind =
          isOverFace && (depth <= 0 || std::ranges::none_of(facets_, [&](const Triangle& other) {
                           return other.approach(onFace.second, depth).distance < depth;
                         }));
      facings_.push_back({triangle, facet.normal, onFace, isBehind, noPatch});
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

// Where the outlines of two facets meet on a seam, their inner angles add up. On a sharp crease both keep
// their weights.
void NarrowPhase::joinOnSeams(std::span<ContactPoint> corners, size_t firstNew, size_t facing, double near) {
  for (size_t own = firstNew; own < corners.size(); ++own) {
    size_t twin = noPatch;
    double nearest = near;
    for (size_t other = 0; other < firstNew && seams_[own].joined != noPatch; ++other) {
      const double apart = length(tangential(corners[other].place - corners[own].place, corners[own].normal));
      if (seams_[other].joined < facing && apart < nearest) std::tie(twin, nearest) = std::pair(other, apart);
    }
    if (twin == noPatch) continue;
    const Vector crease =
        cross(facings_[seams_[twin].facing].plane, facings_[facing].plane) * (0.5 / Manifold::steepest);
    corners[twin].weight +=
        std::exchange(corners[own].weight, 0) - std::numbers::pi * std::max(1 - dot(crease, crease), 0.0);
    seams_[twin].joined = facing;
    seams_[own].joined = noPatch;
  }
}

// From 0 where the wall goes on flat or hollow beyond the rim of a facet, to 1 where it ends or falls away.
double NarrowPhase::sharpnessAt(const Simplex& facet, const Vector& point, const Vector& front,
                                double size) const {
  const Foot foot = facet.nearest(point);
  const auto& [a, b, c] = facet.corners;
  const double step = 1e-3 * std::min(size, length(b - a));
  const Vector middle = (a + b + c) * (1.0 / 3), plane = unit(cross(b - a, c - a));
  double sharpest = 0;
  for (int opposite = 0; opposite < 3; ++opposite) {
    if (foot.weights[opposite] > 1e-6) continue;
    // From a point above and beyond the rim, and a little away from the facet's corners.
    const Vector along = unit(facet.corners[(opposite + 2) % 3] - facet.corners[(opposite + 1) % 3]);
    const Vector probe = foot.point + along * std::copysign(20 * step, dot(middle - foot.point, along)) +
                         cross(along, plane) * (step / 2) + plane * std::copysign(step, dot(plane, front));
    double nearest = 2 * step;
    for (const Triangle& other : facets_)
      nearest = std::min(nearest, other.approach(probe, nearest).distance);
    const double angle = 2 * (nearest / step - 1);
    sharpest = std::max(sharpest, std::clamp((angle - 0.002) / Manifold::steepest, 0.0, 1.0));
  }
  return sharpest;
}

// Whether a point of its plane is on a facet. Behind a hollow crease, a facet reaches a little farther.
bool NarrowPhase::covers(const Simplex& facet, const Vector& point, const Vector& front, double size) const {
  const double beyond = length(facet.nearest(point).point - point);
  return beyond < 1e-9 * size || (beyond < 0.03 * size && sharpnessAt(facet, point, front, size) == 0);
}

// A bed of springs on the wall's facets, with one contact for each way that they face.
void NarrowPhase::addVolumeOnFacets(const WallView& wall, const Placed& hull, ContactPoints& points) {
  findFacets(wall, hull, 0);
  std::erase_if(facets_, [&](const Triangle& facet) { return !(meetFace(facet, hull).gap < 0); });
  while (!facets_.empty()) {
    const Vector normal = facets_[0].normal;
    std::erase_if(facets_, [&](const Triangle& facet) {
      if (std::abs(dot(facet.normal, normal)) < std::min(wall.featureCosine, 0.999)) return false;
      volume_.addWithin(hull, facet.corners);
      return true;
    });
    volume_.finish(hull.lawRadius, points);
  }
}

// The piece's own corners, each against the facet that is under it.
void NarrowPhase::addOwnCorners(size_t patch, const Placed& piece, ContactPoints& points) {
  const Meeting& deepest = facings_[patch].meeting;
  const size_t begin = points.size();
  manifold_.addCornersOnPlane(piece, deepest, points);
  for (ContactPoint& point : std::span(points).subspan(begin)) {
    const Vector core = point.place + point.normal * (piece.rounding - point.overlap / 2);
    point.overlap = -infinity;
    for (const Facing& facing : facings_) {
      if (facing.patch != patch) continue;
      const Vector& normal = facing.meeting.normal;
      const double upright = dot(facing.plane, normal);
      const double height = dot(core - facing.triangle.simplex.corners[0], facing.plane) / upright;
      const double overlap = std::min(piece.rounding - height, -deepest.gap);
      const Vector under = core - normal * height;
      if (std::abs(upright) < 0.02 || overlap <= point.overlap ||
          !covers(facing.triangle.simplex, under, normal, piece.bound))
        continue;
      point = {core - normal * (piece.rounding - overlap / 2), normal, overlap, point.weight, {}};
    }
  }
  points.erase(std::remove_if(points.begin() + static_cast<ptrdiff_t>(begin), points.end(),
                              [](const ContactPoint& point) { return point.overlap == -infinity; }),
               points.end());
}

// Where the piece's outline crosses the wall's edges, or lies over the wall's corners.
void NarrowPhase::addRimCorners(size_t patch, const Placed& piece, ContactPoints& points) {
  const size_t begin = points.size();
  seams_.clear();
  for (size_t index = 0; index < facings_.size(); ++index) {
    const Facing& facing = facings_[index];
    if (facing.patch != patch) continue;
    const size_t own = points.size();
    size_t kept = own;
    manifold_.addCorners(facing.triangle, piece, facing.meeting, points);
    for (ContactPoint point : std::span(points).subspan(own)) {
      point.weight *= sharpnessAt(facing.triangle.simplex, point.place + point.normal * (point.overlap / 2),
                                  point.normal, piece.bound);
      point.overlap = std::min(point.overlap, -facings_[patch].meeting.gap);
      if (point.weight > 0) points[kept++] = point;
    }
    points.resize(kept);
    seams_.resize(kept - begin, {index, index});
    for (const double near : {1e-7, 3e-3})
      joinOnSeams(std::span(points).subspan(begin), own - begin, index, near * piece.bound);
  }
}

void NarrowPhase::addPatch(size_t patch, const Placed& piece, ContactPoints& points) {
  const Meeting& deepest = facings_[patch].meeting;
  const size_t begin = points.size();
  points.push_back(deepest.point(piece.rounding));
  if (!piece.isSmooth()) {
    points.back().weight = 0;
    addOwnCorners(patch, piece, points);
    addRimCorners(patch, piece, points);
    return manifold_.weigh(points, begin, piece.bound);
  }
  // In a hollow, a smooth piece may touch at a second place.
  const Meeting* other = nullptr;
  for (const Facing& facing : facings_) {
    if (facing.patch == patch && facing.isExposed &&
        length(facing.meeting.second - deepest.second) > piece.lawRadius &&
        (!other || facing.meeting.gap < other->gap))
      other = &facing.meeting;
  }
  if (other) points.push_back(other->point(piece.rounding));
}

// A wall is thin. A node has passed through it if the nearest point of the wall is in the grain, on the
// node's side.
void NarrowPhase::addNodesOnWall(const WallView& wall, const Placed& levelSet, double reach,
                                 ContactPoints& points) {
  const double cell = levelSet.piece->field.spacing * levelSet.scale;
  // Which of the others are listed depends on the margin.
  std::vector<std::pair<Vector, uint32_t>> near;
  findFacets(wall, levelSet, reach);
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
    const double outwards = dot(ofWall.normal, normal);
    // Beside a ridge that says little, but the way from the node into the grain then leads through the wall.
    const bool isBehind =
        ofWall.gap < 0.1 * cell && outwards > -0.3 &&
        (outwards > 0.3 || crossingsOf(facets_, point, depthIn(levelSet, point).normal * -cell) % 2 == 1);
    return isBehind ? Depth{-distance, -normal} : Depth{distance, normal};
  };
  nodes_.addAgainst(
      levelSet, [&](const Vector& point) { return approachOf(point).distance - cell; }, depthOf, reach,
      points);
}

// A sharp edge would slip between the nodes, so it has points of its own, a cell apart. It follows
// `addNodesOnWall`.
void NarrowPhase::addEdgesOnLevelSet(const Placed& levelSet, double reach, ContactPoints& points) {
  const double outer = levelSet.bound + reach, cell = levelSet.piece->field.spacing * levelSet.scale;
  for (const Triangle& triangle : facets_) {
    for (int side = 0; side < 3; ++side) {
      const Simplex edge{{triangle.corners[side], triangle.corners[(side + 1) % 3]}, 2};
      const Foot nearest = edge.nearest(levelSet.centre);
      if (length(nearest.point - levelSet.centre) > outer) continue;
      const Vector whole = edge.corners[1] - edge.corners[0];
      const double steps = std::ceil(length(whole) / cell),
                   spread = std::ceil(outer * steps / length(whole)) + 1;
      const double first = std::max(0.0, std::floor(nearest.weights.y * steps) - spread);
      for (int count = 0; count <= 2 * spread && first + count <= steps; ++count) {
        const Vector point = edge.corners[0] + whole * ((first + count) / steps);
        if (!(levelSet.clearance(point) <= reach)) continue;
        const Depth depth = depthIn(levelSet, point);
        if (depth.gap <= reach &&
            sharpnessAt({triangle.corners, 3}, point, -depth.normal, levelSet.bound) == 1)
          points.push_back({point, -depth.normal, -depth.gap, 0.25, {}, 0, 1 << 22});
      }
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
