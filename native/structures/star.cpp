#include "structures/star.hpp"

namespace scree {
namespace {

Meeting meetEither(const Placed& first, const Placed& second, double reach) {
  const bool firstIsField = first.is(Piece::Kind::levelSet);
  if (!firstIsField && !second.is(Piece::Kind::levelSet)) return meet(first, second, nullptr, reach);
  const Placed &levelSet = firstIsField ? first : second, &part = firstIsField ? second : first;
  const double clear = levelSet.clearance(part.centre) - part.bound;
  Vector core;
  Depth depth{};
  if (clear > reach || !findDeepest(part.simplex, levelSet, reach + part.rounding, core, depth))
    return {std::max(clear, std::nextafter(reach, infinity)), {}, {}, {}};
  const Vector surface = core - depth.normal * depth.gap;
  if (firstIsField) return {depth.gap - part.rounding, depth.normal, surface, core};
  return {depth.gap - part.rounding, -depth.normal, core, surface};
}

template <class Visit>
void forEachPart(const Surfaced& side, const Visit& visit) {
  if (!side.star) return visit(side.piece, nullptr);
  for (const Star::Part& part : side.star->parts) {
    if (part.multiplicity != 0) visit(part.placed, &part);
  }
}

}  // namespace

double meetStars(const Surfaced& first, const Surfaced& second, double reach,
                 std::vector<StarPoint>& points) {
  points.clear();
  double least = infinity;
  forEachPart(first, [&](const Placed& a, const Star::Part* partA) {
    forEachPart(second, [&](const Placed& b, const Star::Part* partB) {
      const double clear = length(b.centre - a.centre) - a.bound - b.bound;
      const Meeting meeting = clear > reach ? Meeting{clear, {}, {}, {}} : meetEither(a, b, reach);
      least = std::min(least, meeting.gap);
      if (!(meeting.gap <= reach)) return;
      StarPoint found{meeting.point(b.rounding), {{{partA, {}}, {partB, {}}}}};
      for (int side = 0; side < 2; ++side) {
        auto& [part, foot] = found.on[side];
        if (!part) continue;
        foot = part->placed.simplex.nearest(side == 0 ? meeting.first : meeting.second);
        found.point.weight *= part->multiplicity * foot.weights.x;
      }
      if (std::abs(found.point.weight) < 1e-9) return;
      // Parts that are closest at their common edge or corner cancel.
      const double near = 1e-4 * std::min(a.lawRadius, b.lawRadius);
      const auto twin = std::ranges::find_if(points, [&](const StarPoint& other) {
        return length(other.point.place - found.point.place) < near &&
               dot(other.point.normal, found.point.normal) > 1 - 1e-8;
      });
      if (twin == points.end()) return points.push_back(found);
      twin->point.weight += found.point.weight;
    });
  });
  std::erase_if(points, [](const StarPoint& found) { return std::abs(found.point.weight) < 2e-4; });
  return least;
}

}  // namespace scree
