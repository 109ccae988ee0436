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
  const auto sameNode = [](const auto& a, const auto& b) { return a.first == b.first; };
  depths_.erase(std::unique(depths_.begin(), depths_.end(), sameNode), depths_.end());
  for (auto& [node, depth] : depths_) depth = depthOf(own.outOf(field.nodes[node]));

  size_t sides = 0;
  sides_.clear();
  for (const int triangle : found_) {
    std::array<Vector, 3> corners, normals;
    Vector overlaps, normal;
    for (int corner = 0; corner < 3; ++corner) {
      const int node = field.triangles[3 * triangle + corner];
      const Depth& depth = std::ranges::lower_bound(depths_, node, {}, &std::pair<int, Depth>::first)->second;
      corners[corner] = own.outOf(field.nodes[node]);
      normals[corner] = depth.normal;
      overlaps[corner] = -std::min(depth.gap, own.bound);
      normal = normal + depth.normal * std::max(overlaps[corner], 0.0);
    }
    if (!(dot(normal, normal) > 0)) continue;
    normal = unit(normal);
    size_t side = 0;
    while (side < sides && dot(sides_[side], normal) < 0.7) ++side;
    if (side == sides) sides_.push_back(normal);
    sides = sides_.size();
    if (volumes_.size() < sides) volumes_.resize(sides);

    volumes_[side].addOnNodes(corners, overlaps, normals);
  }
  for (size_t side = 0; side < sides; ++side) volumes_[side].finish(radius, points);
}

}  // namespace scree
