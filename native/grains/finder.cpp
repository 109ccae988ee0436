#include "grains/finder.hpp"

namespace scree {
namespace {

// A key has 12 bits for each piece and 24 for a node, and is exact as a double.
constexpr double nodeKeys = 0x1p24;

double keyOf(uint32_t first, uint32_t second) {
  return (first * double{GrainShape::mostPieces} + second) * nodeKeys;
}

uint32_t pieceCountOf(const Stance& stance) {
  return stance.shape ? static_cast<uint32_t>(stance.shape->pieces.size()) : 1;
}

Placed placedOf(const Stance& stance, uint32_t index, const Vector& origin, const Rotation& rotation) {
  if (!stance.shape) return Placed::sphere(origin, stance.place.radius);
  return Placed::of(stance.shape->pieces[index], origin, rotation, stance.scale);
}

}  // namespace

GrainFinder::GrainFinder(const Scene& scene, GrainLists& lists, const WallShare& walls, int thread)
    : scene_(scene),
      lists_(lists),
      share_(lists.shares[thread]),
      walls_(walls),
      lawReach_(scene.materials.composition.reach - 1) {
  if (!scene.structures.empty()) share_.starOf.assign(scene.bodies.size(), nullptr);
}

const Star& GrainFinder::starOf(uint32_t node) {
  if (!share_.starOf[node]) {
    if (starCount_ == share_.stars.size()) share_.stars.emplace_back();
    Star& star = share_.stars[starCount_++];
    lists_.webs.findStar(scene_, node, star);
    share_.starOf[node] = &star;
  }
  return *share_.starOf[node];
}

double GrainFinder::lawRadiusOf(const Stance& stance) {
  if (stance.structure) return stance.structure->lawRadius;
  return stance.shape ? stance.shape->largestPiece * stance.scale : stance.place.radius;
}

// How much farther than the reach of the laws a composed one may still hold this pair (m).
double GrainFinder::heldGap(std::span<const double> last, double radius) const {
  double widest = 0;
  for (; scene_.materials.isComposed() && !last.empty(); last = last.subspan(lists_.stride())) {
    const double beyond = last[Record::size + scene_.materials.composition.frameOffset + frameBeyond];
    if (reinterpret_cast<const Record*>(last.data())->weight != 0)
      widest = std::max(widest, beyond + 0.02 * radius);
  }
  return widest;
}

// Lists the pairs of pieces whose bounding spheres are near.
void GrainFinder::refresh(GrainPair& pair, double odometer, double wanted) {
  const Stance &first = lists_.stances[pair.first], &second = lists_.stances[pair.second];
  const bool single = pieceCountOf(first) == 1 && pieceCountOf(second) == 1;
  const double skin = single ? infinity : wanted + 0.15 * std::min(lawRadiusOf(first), lawRadiusOf(second));
  double least = infinity;
  const auto isNear = [&](const Vector& offset, double radii) {
    const double gap = length(offset) - radii;
    if (gap > skin) least = std::min(least, gap);
    return gap <= skin;
  };
  balls_.clear();
  for (uint32_t index = 0; index < pieceCountOf(second); ++index) {
    const Place& ball = lists_.balls[lists_.firstBall[pair.second] + index];
    if (isNear(ball.position + branch, ball.radius + first.place.radius)) balls_.emplace_back(index, ball);
  }
  std::vector<NearPieces>& near = share_.near;
  const auto begin = static_cast<uint32_t>(near.size());
  for (uint32_t index = 0; index < pieceCountOf(first) && !balls_.empty(); ++index) {
    const Place& own = lists_.balls[lists_.firstBall[pair.first] + index];
    if (!isNear(own.position - branch, own.radius + second.place.radius)) continue;
    for (const auto& [other, ball] : balls_) {
      if (isNear(ball.position - own.position + branch, ball.radius + own.radius))
        near.push_back({index, other, -infinity});
    }
  }
  const auto count = static_cast<uint32_t>(near.size()) - begin;
  if (count <= pair.nearRoom) {
    std::copy(near.begin() + begin, near.end(), near.begin() + pair.near.begin);
    near.resize(begin);
  } else {
    pair.near.begin = begin;
    pair.nearRoom = count + count / 2;
    near.resize(begin + pair.nearRoom);
  }
  pair.near.end = pair.near.begin + count;
  pair.refreshAt = odometer + least;
  for (uint32_t slot = pair.near.begin; slot < std::min<size_t>(pair.near.end, share_.watches.size()); ++slot)
    share_.watches[slot] = {};
}

// To test them all costs less than to ask which are due. Returns a lower bound of the gap.
[[gnu::always_inline]] inline double GrainFinder::meetSpheres(const GrainPair& pair, double wanted) {
  const Place *firsts = &lists_.balls[lists_.firstBall[pair.first]],
              *seconds = &lists_.balls[lists_.firstBall[pair.second]];
  const std::span<const NearPieces> nears(share_.near.data() + pair.near.begin,
                                          pair.near.end - pair.near.begin);
  for (const NearPieces& near : nears) {
    const Place &a = firsts[near.first], &b = seconds[near.second];
    const Vector offset = b.position - a.position + branch;
    const double squared = dot(offset, offset), radii = a.radius + b.radius;
    if (!(squared <= (radii + wanted) * (radii + wanted))) continue;
    const double distance = std::sqrt(squared), overlap = radii - distance;
    FoundContact& contact = found.emplace_back();
    contact.point.normal = offset * (1 / distance);
    contact.point.place = b.position - contact.point.normal * (b.radius - overlap / 2);
    contact.point.overlap = overlap;
    contact.key = keyOf(near.first, near.second);
    contact.radius1 = a.radius;
    contact.radius2 = b.radius;
  }
  if (!found.empty()) return -infinity;
  double least = infinity;
  for (const NearPieces& near : nears) {
    const Place &a = firsts[near.first], &b = seconds[near.second];
    least = std::min(least, length(b.position - a.position + branch) - (a.radius + b.radius) * (1 + 1e-6));
  }
  return least;
}

void GrainFinder::findBetween(GrainPair& pair, std::span<const double> last) {
  found.clear();
  sides.clear();
  const Stance &first = lists_.stances[pair.first], &second = lists_.stances[pair.second];
  branch = scene_.bodies.place[pair.second].position - scene_.bodies.place[pair.first].position;
  if (dot(branch, branch) > scene_.cell.halfShortest() * scene_.cell.halfShortest())
    branch = scene_.cell.nearestImage(branch);
  double wanted = 0, lawGap = 0;
  if (scene_.materials.isComposed()) {
    lawGap = lawReach_ * (lawRadiusOf(first) + lawRadiusOf(second));
    wanted = lawGap + heldGap(last, std::min(lawRadiusOf(first), lawRadiusOf(second)));
  }
  const double odometer = lists_.odometer(pair);
  if (odometer + wanted >= pair.refreshAt) refresh(pair, odometer, wanted);
  double clearUntil = pair.refreshAt;
  if (pair.onlySpheres) {
    pair.wakeAt = std::min(clearUntil, odometer + meetSpheres(pair, wanted)) - lawGap;
    return;
  }
  for (uint32_t slot = pair.near.begin; slot < pair.near.end; ++slot) {
    NearPieces& near = share_.near[slot];
    if (odometer + wanted >= near.clearUntil) {
      const double gap = first.structure || second.structure
                             ? meetStar(pair, near, wanted)
                             : meetPieces(pair, slot, {wanted, odometer}, last);
      // A part in a million allows for the round-off of the narrow phases.
      near.clearUntil = odometer + gap - 1e-6 * second.place.radius;
    }
    clearUntil = std::min(clearUntil, near.clearUntil);
  }
  pair.wakeAt = clearUntil - lawGap;
}

double GrainFinder::meetPieces(const GrainPair& pair, uint32_t slot, Reach reach,
                               std::span<const double> last) {
  const NearPieces& near = share_.near[slot];
  const Stance &first = lists_.stances[pair.first], &second = lists_.stances[pair.second];
  const Placed a = placedOf(first, near.first, -branch, first.rotation),
               b = placedOf(second, near.second, {}, second.rotation);
  const double key = keyOf(near.first, near.second);
  const Vector* lastNormal = nullptr;
  for (; !last.empty() && !lastNormal; last = last.subspan(lists_.stride())) {
    const auto* record = reinterpret_cast<const Record*>(last.data());
    if (record->key == key && record->weight != 0) lastNormal = &record->normal;
  }
  const bool isWatched = a.is(Piece::Kind::levelSet) || b.is(Piece::Kind::levelSet);
  if (isWatched && share_.watches.size() <= slot) share_.watches.resize(share_.near.size());
  points_.clear();
  const double gap =
      share_.narrow.addBetween(a, b, lastNormal, reach, isWatched ? &share_.watches[slot] : nullptr, points_);
  for (const ContactPoint& point : points_) {
    if (-point.overlap <= reach.gap) found.push_back({point, key + point.node, a.lawRadius, b.lawRadius, -1});
  }
  return gap;
}

// Only a beam's nodes turn its surface. Any other is touched at its middle, so that no couple is left over.
Side GrainFinder::sideOn(uint32_t node, const StarPoint::Foothold& on, const Vector& place) const {
  Side side;
  for (int corner = 0; corner < on.part->placed.simplex.count; ++corner) {
    const Motion& motion = scene_.bodies.motion[on.part->bodies[corner]];
    side.velocity = side.velocity + motion.velocity * on.foot.weights[corner];
    side.spin = side.spin + motion.spin * on.foot.weights[corner];
  }
  side.velocity = side.velocity + scene_.flow.apply(on.foot.point);
  if (lists_.stances[node].structure->kind != Structure::Kind::beams) return {side.velocity, {}, {}};
  return {side.velocity, side.spin, place - on.foot.point};
}

void GrainFinder::addStarPoint(const GrainPair& pair, const StarPoint& point, double key, double radius1,
                               double radius2) {
  Vector place = point.point.place;
  for (int end = 0; end < 2; ++end) {
    if (point.on[end].part &&
        lists_.stances[end == 0 ? pair.first : pair.second].structure->kind != Structure::Kind::beams)
      place = point.on[end].foot.point;
  }
  std::array<Side, 2>& both = sides.emplace_back();
  for (int end = 0; end < 2; ++end) {
    const uint32_t body = end == 0 ? pair.first : pair.second;
    const Motion& motion = scene_.bodies.motion[body];
    const Vector centre = end == 0 ? -branch : Vector{};
    both[end] = point.on[end].part
                    ? sideOn(body, point.on[end], place)
                    : Side{motion.velocity + scene_.flow.apply(centre), motion.spin, place - centre};
  }
  found.push_back({point.point, key, radius1, radius2, static_cast<int>(sides.size()) - 1});
  found.back().point.massShare = 1;
}

// They meet about the node, so that its star need not be moved.
double GrainFinder::meetStar(const GrainPair& pair, const NearPieces& near, double reach) {
  const Vector shift = lists_.stances[pair.second].structure ? Vector{} : branch;
  std::array<Surfaced, 2> ends;
  std::array<double, 2> radii{};
  std::array<Place, 2> balls{};
  for (int end = 0; end < 2; ++end) {
    const uint32_t body = end == 0 ? pair.first : pair.second;
    const Stance& stance = lists_.stances[body];
    const Vector origin = end == 0 ? shift - branch : shift;
    if (stance.structure) {
      ends[end].star = &starOf(body);
      balls[end] = {origin, ends[end].star->bound};
    } else {
      ends[end].piece = placedOf(stance, end == 0 ? near.first : near.second, origin, stance.rotation);
      balls[end] = {ends[end].piece.centre, ends[end].piece.bound};
    }
    radii[end] = stance.structure ? stance.structure->lawRadius : ends[end].piece.lawRadius;
  }
  const double clear = length(balls[1].position - balls[0].position) - balls[0].radius - balls[1].radius;
  if (clear > reach + 0.2 * std::min(balls[0].radius, balls[1].radius)) return clear;
  if (ends[0].star && ends[1].star) {
    moved_ = *ends[0].star;
    moved_.moveBy(-branch);
    ends[0].star = &moved_;
  }
  const double gap = meetStars(ends[0], ends[1], reach, starPoints_);
  for (StarPoint& point : starPoints_) {
    point.point.place = point.point.place - shift;
    for (StarPoint::Foothold& on : point.on) on.foot.point = on.foot.point - shift;
    addStarPoint(pair, point, keyOf(near.first, near.second), radii[0], radii[1]);
  }
  return gap;
}

// `point` is in the wall's frame, where the body's centre is at `origin`.
void GrainFinder::addWallPoint(const GrainPair& pair, const Vector& origin, StarPoint point, double key,
                               double radius) {
  const Wall& wall = scene_.walls[pair.first];
  const Rotation& turn = wall.pose.rotation;
  ContactPoint& own = point.point;
  own.place = turn.apply(own.place - origin);
  own.normal = turn.apply(own.normal);
  own.leaning = turn.apply(own.leaning);
  const Motion& motion = scene_.bodies.motion[pair.second];
  Side side{motion.velocity, motion.spin, own.place};
  if (StarPoint::Foothold& on = point.on[1]; on.part) {
    on.foot.point = turn.apply(on.foot.point - origin);
    side = sideOn(pair.second, on, own.place);
    own.massShare = 1;
  }
  sides.push_back({Side{wall.velocityAt(wall.halfStepVelocity, wallImage + own.place, own.normal),
                        wall.halfStepVelocity.spin,
                        {}},
                   side});
  found.push_back({own, key + own.node, 0, radius, static_cast<int>(sides.size()) - 1});
}

// The node as a ball, and its beams and triangles where they cross an edge of the wall.
void GrainFinder::addNodeOnWall(const GrainPair& pair, const WallView& view, const Vector& origin,
                                double reach) {
  for (const Star::Part& part : starOf(pair.second).parts) {
    Simplex simplex = part.placed.simplex;
    for (Vector& corner : simplex.corners)
      corner = origin + scene_.walls[pair.first].pose.rotation.undo(corner);
    const Placed placed = Placed::of(simplex, part.placed.rounding, part.placed.lawRadius);
    points_.clear();
    if (simplex.count == 1) {
      share_.narrow.addOnWall(view, placed, reach, points_);
    } else {
      share_.narrow.addOnWallEdges(view, placed, reach, points_);
    }
    for (ContactPoint& point : points_) {
      const Foot foot = simplex.nearest(point.place + point.normal * (placed.rounding - point.overlap / 2));
      point.weight = foot.weights.x;
      addWallPoint(pair, origin, {point, {{{}, {&part, foot}}}}, 0, placed.lawRadius);
    }
  }
}

void GrainFinder::findOnWall(const GrainPair& pair, std::span<const double> last) {
  found.clear();
  sides.clear();
  const Wall& wall = scene_.walls[pair.first];
  const Stance& stance = lists_.stances[pair.second];
  const std::span<const WallCandidates> candidates(walls_.shaped.data() + pair.near.begin,
                                                   pair.near.end - pair.near.begin);
  wallImage = stance.place.position;
  if (candidates.empty()) return;
  // Only the images that touch now count, so that the first of them does not depend on the margin.
  const double radius = lawRadiusOf(stance), wanted = 4 * lawReach_ * radius + heldGap(last, radius);
  const double outer = stance.place.radius + wanted;
  const Vector wrapped = wrapsSince(candidates[0], stance.place.position, wall, scene_.cell);
  Vector origin;
  images_.clear();
  for (const WallCandidates& near : candidates) {
    const Vector centre = imageOf(stance.place.position, near.image + wrapped, scene_.cell),
                 own = wall.pose.undo(centre);
    const std::span<const uint32_t> elements(walls_.elements.data() + near.elements.begin,
                                             near.elements.end - near.elements.begin);
    if (std::ranges::none_of(elements, [&](uint32_t element) {
          return wall.surface->approach(element, own, outer).distance <= outer;
        }))
      continue;
    if (images_.empty()) std::tie(wallImage, origin) = std::pair(centre, own);
    images_.push_back({own - origin, elements});
  }
  if (images_.empty()) return;
  const WallView view{*wall.surface, images_, wall.featureCosine};
  if (stance.structure) return addNodeOnWall(pair, view, origin, wanted);

  const Rotation& turn = wall.pose.rotation;
  const Rotation rotation{turn.undo(stance.rotation.x), turn.undo(stance.rotation.y),
                          turn.undo(stance.rotation.z)};
  for (uint32_t index = 0; index < pieceCountOf(stance); ++index) {
    const Placed piece = placedOf(stance, index, origin, rotation);
    points_.clear();
    share_.narrow.addOnWall(view, piece, wanted, points_);
    for (const ContactPoint& point : points_) {
      if (-point.overlap <= wanted) addWallPoint(pair, origin, {point, {}}, keyOf(0, index), piece.lawRadius);
    }
  }
}

}  // namespace scree
