#include "grains/node_contacts.hpp"

#include "grains/convex.hpp"

namespace scree {
namespace {

// Where the distance may be above `enough`, only a lower bound of it.
Depth depthWithin(const Placed& placed, const Vector& point, double enough) {
  if (placed.is(Piece::Kind::levelSet)) return depthIn(placed, point);
  const double clear = placed.clearance(point);
  return clear > enough ? Depth{clear, {}} : depthIn(placed, point);
}

ContactPoint pointOf(const Placed& own, int node, const Vector& place, const Depth& depth) {
  return {place - depth.normal * (depth.gap / 2), depth.normal, -depth.gap,
          own.piece->field.weights[node],         {},           0,
          static_cast<uint32_t>(node + 1)};
}

// Halves a simplex again and again, and passes over the parts that cannot be deeper than the best point so
// far.
class DeepestSearch {
 public:
  DeepestSearch(const LevelSet& field, double level) : field_(field), least_(level) {}

  void search(const Simplex& simplex) {
    const Placed ball = Placed::of(simplex, 0, 0);
    const double gap = field_.at(ball.centre).gap;
    least_ = std::min(least_, gap);
    if (ball.bound < field_.spacing / 2) {
      if (gap < start_ && gap - field_.steepest() * ball.bound <= least_)
        std::tie(start_, seed) = std::pair(gap, ball.centre);
      return;
    }
    if (!(field_.clearance(ball.centre) - ball.bound <= std::max(least_, 0.0))) return;
    const auto sideOf = [&](int corner) {
      return length(simplex.corners[(corner + 1) % simplex.count] - simplex.corners[corner]);
    };
    int from = 0;
    for (int corner = 1; corner < simplex.count; ++corner)
      from = sideOf(corner) > sideOf(from) ? corner : from;
    const int to = (from + 1) % simplex.count;
    for (const int moved : {from, to}) {
      Simplex part = simplex;
      part.corners[moved] = (simplex.corners[from] + simplex.corners[to]) * 0.5;
      search(part);
    }
  }

  [[nodiscard]] bool hasSeed() const { return start_ < infinity; }

  Vector seed;  // the deepest centre of the smallest parts

 private:
  const LevelSet& field_;
  double least_, start_ = infinity;
};

}  // namespace

Depth depthIn(const Placed& placed, const Vector& point) {
  if (placed.is(Piece::Kind::levelSet)) {
    const Depth own = placed.piece->field.at(placed.into(point));
    return {own.gap * placed.scale, placed.rotation.apply(own.normal)};
  }
  if (placed.piece && placed.piece->isSharpHull()) {
    const Vector own = placed.into(point);
    Depth nearest{-infinity, {}};
    for (const Face& face : placed.piece->faces) {
      const double height = dot(face.normal, own) - face.offset;
      if (height > nearest.gap) nearest = {height, face.normal};
    }
    if (nearest.gap <= 0) return {nearest.gap * placed.scale, placed.rotation.apply(nearest.normal)};
  }
  const Meeting meeting = meet(placed, Placed::sphere(point, 0), nullptr, infinity);
  return {meeting.gap, meeting.normal};
}

bool findDeepest(const Simplex& simplex, const Placed& levelSet, double level, Vector& point, Depth& depth) {
  const LevelSet& field = levelSet.piece->field;
  Simplex own = simplex;
  for (Vector& corner : own.corners) corner = levelSet.into(corner);
  DeepestSearch search(field, level / levelSet.scale);
  search.search(own);
  if (!search.hasSeed()) return false;

  // Down the gradient within the simplex, with a step that grows while it gains and shrinks when it does not.
  Vector here = own.nearest(search.seed).point;
  Depth now = field.at(here);
  double step = 4 * field.spacing;
  for (int round = 0; round < 60 && own.count > 1; ++round) {
    const Vector next = own.nearest(here - now.normal * step).point;
    if (!(length(next - here) > 1e-6 * field.spacing)) break;
    const Depth there = field.at(next);
    step *= there.gap < now.gap ? 1.5 : 0.3;
    if (there.gap < now.gap) std::tie(here, now) = std::pair(next, there);
  }
  point = levelSet.outOf(here);
  depth = {now.gap * levelSet.scale, levelSet.rotation.apply(now.normal)};
  return depth.gap <= level;
}

double NodeContacts::addAgainst(const Placed& own, const Placed& other, Reach reach, NodeWatch& watch,
                                bool byVolume, ContactPoints& points) {
  const LevelSet& field = own.piece->field;
  const double steepest = other.is(Piece::Kind::levelSet) ? other.piece->field.steepest() : 1;
  if (reach.odometer + reach.gap >= watch.othersClearUntil) {
    watch.nodes.clear();
    const double least = field.search(
        reach.gap / own.scale + 0.3 * field.spacing,
        [&](const Vector& point) { return other.clearance(own.outOf(point)) / own.scale; },
        [&](int node) { watch.nodes.emplace_back(node, -infinity); });
    watch.othersClearUntil = reach.odometer + least * own.scale;
    std::sort(watch.nodes.begin(), watch.nodes.end());
  }
  const size_t begin = points.size();
  double clearUntil = watch.othersClearUntil;
  for (auto& [node, until] : watch.nodes) {
    if (reach.odometer + reach.gap >= until) {
      const Vector place = own.outOf(field.nodes[node]);
      const Depth depth = depthWithin(other, place, reach.gap);
      until = reach.odometer + std::min(depth.gap, depth.gap / steepest);
      if (depth.gap <= reach.gap) points.push_back(pointOf(own, node, place, depth));
    }
    clearUntil = std::min(clearUntil, until);
  }
  if (byVolume)
    addVolumes(
        own, [&](const Vector& point) { return depthIn(other, point); },
        std::min(own.lawRadius, other.lawRadius), points, begin);
  return clearUntil - reach.odometer;
}

void NodeContacts::addAgainst(const Placed& own, const std::function<double(const Vector&)>& clearanceOf,
                              const std::function<Depth(const Vector&)>& depthOf, double reach,
                              ContactPoints& points) {
  const LevelSet& field = own.piece->field;
  found_.clear();
  field.search(
      reach / own.scale, [&](const Vector& point) { return clearanceOf(own.outOf(point)) / own.scale; },
      [&](int node) { found_.push_back(node); });
  std::sort(found_.begin(), found_.end());
  const size_t begin = points.size();
  for (const int node : found_) {
    const Vector place = own.outOf(field.nodes[node]);
    if (const Depth depth = depthOf(place); depth.gap <= reach)
      points.push_back(pointOf(own, node, place, depth));
  }
  if (own.piece->byVolume) addVolumes(own, depthOf, own.lawRadius, points, begin);
}

// Replaces the points from `begin` on by the volume under their triangles: one point for each side that
// touches.
void NodeContacts::addVolumes(const Placed& own, const std::function<Depth(const Vector&)>& depthOf,
                              double radius, ContactPoints& points, size_t begin) {
  const LevelSet& field = own.piece->field;
  found_.clear();
  depths_.clear();
  for (const ContactPoint& point : std::span(points).subspan(begin)) {
    for (const int triangle : field.adjacent[point.node - 1]) {
      if (point.overlap <= 0) break;
      found_.push_back(triangle);
      for (int corner = 0; corner < 3; ++corner)
        depths_.push_back({field.triangles[3 * triangle + corner], {}});
    }
  }
  points.resize(begin);
  std::sort(found_.begin(), found_.end());
  found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
  std::ranges::sort(depths_, {}, &std::pair<int, Depth>::first);
  depths_.erase(std::ranges::unique(depths_, {}, &std::pair<int, Depth>::first).begin(), depths_.end());
  for (auto& [node, depth] : depths_) depth = depthOf(own.outOf(field.nodes[node]));

  size_t sides = 0;
  for (const int triangle : found_) {
    std::array<Vector, 3> corners;
    Vector overlaps, normal;
    for (int corner = 0; corner < 3; ++corner) {
      const int node = field.triangles[3 * triangle + corner];
      const Depth& depth = std::ranges::lower_bound(depths_, node, {}, &std::pair<int, Depth>::first)->second;
      corners[corner] = own.outOf(field.nodes[node]);
      overlaps[corner] = -std::min(depth.gap, own.bound);
      normal = normal + depth.normal * std::max(overlaps[corner], 0.0);
    }
    if (!(dot(normal, normal) > 0)) continue;
    normal = unit(normal);
    size_t side = 0;
    while (side < sides && dot(volumes_[side].push(), normal) < 0.7 * length(volumes_[side].push())) ++side;
    sides = std::max(sides, side + 1);
    if (volumes_.size() < sides) volumes_.resize(sides);

    // The part of the triangle with an overlap has three or four corners.
    std::array<std::pair<Vector, double>, 4> part;
    int count = 0;
    for (int from = 0; from < 3; ++from) {
      const int to = (from + 1) % 3;
      if (overlaps[from] > 0) part[count++] = {corners[from] + normal * (overlaps[from] / 2), overlaps[from]};
      if ((overlaps[from] > 0) == (overlaps[to] > 0)) continue;
      part[count++] = {
          corners[from] + (corners[to] - corners[from]) * (overlaps[from] / (overlaps[from] - overlaps[to])),
          0};
    }
    for (int last = 2; last < count; ++last) {
      volumes_[side].add({part[0].first, part[last - 1].first, part[last].first},
                         {part[0].second, part[last - 1].second, part[last].second}, normal);
    }
  }
  for (size_t side = 0; side < sides; ++side) volumes_[side].finish(radius, points);
}

}  // namespace scree
