#include "structures/star.hpp"

namespace scree {
namespace {

// A level set may touch a beam or a triangle in several places, so it meets a lattice of points on each.
double meetLevelSet(const Star& star, int side, const Placed& levelSet, double reach,
                    std::vector<StarPoint>& points) {
  const Structure& structure = *star.structure;
  const double cell = levelSet.piece->field.spacing * levelSet.scale;
  const int steps = static_cast<int>(std::min(std::ceil(std::sqrt(12 * structure.gyration) / cell), 32.0));
  double least = infinity;
  for (const Star::Part& part : star.parts) {
    const auto& [corners, count] = part.placed.simplex;
    if (count < structure.facetSize() && star.parts.size() > 1) continue;
    const double clear = levelSet.clearance(part.placed.centre) - part.placed.bound;
    if (clear > reach) least = std::min(least, clear);
    // A whole facet is at most as stiff as four contacts.
    const double weight = std::min(0.5, count == 3 ? 8.0 / (steps * steps) : 4.0 / steps);
    for (int second = 0; second <= (count > 1 ? steps : 0) && clear <= reach; ++second) {
      for (int third = 0; third <= (count > 2 ? steps - second : 0); ++third) {
        const Vector weights =
            Vector{1.0 * (steps - second - third), 1.0 * second, 1.0 * third} * (1.0 / steps);
        const Vector core = corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z;
        const double own = levelSet.clearance(core) - part.placed.rounding;
        least = std::min(least, own);
        if (!(own <= reach) || weights.x == 0) continue;
        const Depth depth = depthIn(levelSet, core);
        const double gap = depth.gap - part.placed.rounding;
        if (gap > reach) continue;
        StarPoint found{{core - depth.normal * (part.placed.rounding + gap / 2),
                         side == 0 ? -depth.normal : depth.normal,
                         -gap,
                         weight * weights.x,
                         {}},
                        {}};
        found.on[side] = {&part, {core, weights}};
        points.push_back(found);
      }
    }
  }
  return least;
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
  if (first.piece.is(Piece::Kind::levelSet)) return meetLevelSet(*second.star, 1, first.piece, reach, points);
  if (second.piece.is(Piece::Kind::levelSet))
    return meetLevelSet(*first.star, 0, second.piece, reach, points);
  double least = infinity;
  forEachPart(first, [&](const Placed& a, const Star::Part* partA) {
    forEachPart(second, [&](const Placed& b, const Star::Part* partB) {
      const double clear = length(b.centre - a.centre) - a.bound - b.bound;
      const Meeting meeting = clear > reach ? Meeting{clear, {}, {}, {}} : meet(a, b, nullptr, reach);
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
