// Between two pieces.

#include "grains/narrow_phase.hpp"

namespace scree {
namespace {

// Nodes of a level set are numbered from 1; those of the other body follow.
constexpr uint32_t otherNodes = 1 << 22;

bool hasVolume(const Placed& placed) {
  return placed.piece && (placed.piece->isSharpHull() || placed.is(Piece::Kind::levelSet));
}

bool goesByVolume(const Placed& first, const Placed& second) {
  return hasVolume(first) && hasVolume(second) && (first.piece->byVolume || second.piece->byVolume);
}

// For points that were found with the bodies the other way round.
void reverse(ContactPoints& points, size_t begin) {
  for (ContactPoint& point : std::span(points).subspan(begin)) {
    point.normal = -point.normal;
    point.leaning = -point.leaning;
  }
}

void halve(ContactPoints& points, size_t begin) {
  for (ContactPoint& point : std::span(points).subspan(begin)) {
    point.weight /= 2;
    point.leaning = point.leaning * 0.5;
  }
}

}  // namespace

double NarrowPhase::addBetween(const Placed& first, const Placed& second, const Vector* lastNormal,
                               Reach reach, std::array<NodeWatch, 2>* watches, ContactPoints& points) {
  const size_t begin = points.size();
  if (second.is(Piece::Kind::levelSet)) return addOnLevelSet(first, second, reach, *watches, points);
  if (first.is(Piece::Kind::levelSet)) {
    const double gap = addOnLevelSet(second, first, reach, *watches, points);
    reverse(points, begin);
    return gap;
  }
  Meeting meeting = meet(first, second, lastNormal, reach.gap);
  if (!lastNormal && meeting.gap < 0 && !goesByVolume(first, second))
    meeting = shallowestNear(first, second, meeting);
  if (!(meeting.gap <= reach.gap)) return meeting.gap;
  if (meeting.gap < 0 && goesByVolume(first, second)) {
    // Each presses on the other with half the springs.
    for (const uint32_t side : {1, 2}) {
      const size_t own = points.size();
      volume_.addInside(side == 1 ? first : second, side == 1 ? second : first,
                        meeting.normal * (side == 1 ? 1 : -1));
      volume_.finish(std::min(first.lawRadius, second.lawRadius), points, -meeting.gap);
      if (side == 2) reverse(points, own);
      halve(points, own);
      if (points.size() > own) points.back().node = side;
    }
    return meeting.gap;
  }
  points.push_back(meeting.point(second.rounding));
  if (first.isSmooth() || second.isSmooth()) return meeting.gap;
  points.back().weight = 0;
  manifold_.addCorners(first, second, meeting, points);
  manifold_.weigh(points, begin, std::min(first.bound, second.bound));
  return meeting.gap;
}

// Normals point to the level set.
double NarrowPhase::addOnLevelSet(const Placed& other, const Placed& levelSet, Reach reach,
                                  std::array<NodeWatch, 2>& watches, ContactPoints& points) {
  const LevelSet& field = levelSet.piece->field;
  // A point of the other's core, in the field.
  const auto addCorner = [&](const Vector& corner, uint32_t node) {
    const double clear = levelSet.clearance(corner) - other.rounding;
    if (clear > reach.gap) return clear;
    const Depth depth = depthIn(levelSet, corner);
    const double gap = depth.gap - other.rounding;
    if (gap <= reach.gap)
      points.push_back(
          {corner - depth.normal * (other.rounding + gap / 2), -depth.normal, -gap, 1, {}, 0, node});
    return clear;
  };
  // A small sphere would slip between the nodes.
  if (other.isSphere() && other.rounding < 2.5 * field.spacing * levelSet.scale)
    return addCorner(other.centre, 0);

  const size_t begin = points.size();
  const bool byVolume = levelSet.piece->byVolume || goesByVolume(other, levelSet);
  double least = nodes_.addAgainst(levelSet, other, reach, watches[0], byVolume, points);
  if (other.is(Piece::Kind::levelSet)) {
    const size_t middle = points.size();
    // NOLINTNEXTLINE(readability-suspicious-call-argument): the two change parts.
    least = std::min(least, nodes_.addAgainst(other, levelSet, reach, watches[1], byVolume, points));
    reverse(points, middle);
    halve(points, begin);
    for (ContactPoint& point : std::span(points).subspan(middle)) point.node += otherNodes;
  } else if (other.is(Piece::Kind::hull)) {
    // So would a corner.
    uint32_t node = otherNodes;
    for (const Vector& vertex : other.piece->vertices)
      least = std::min(least, addCorner(other.outOf(vertex), ++node));
  }
  return least;
}

}  // namespace scree
