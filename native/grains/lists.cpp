#include "grains/lists.hpp"

#include <numeric>

#include "math/parallel.hpp"

namespace scree {

namespace {

bool hasOnlySpheres(const Scene& scene, uint32_t body) {
  return scene.shapeOf(body) ? scene.shapeOf(body)->onlySpheres : !scene.structureOf(body);
}

}  // namespace

void GrainLists::hold(const HeldContact& contact, const double* history, int stride) {
  held_.push_back({contact, histories_.size(), stride});
  histories_.insert(histories_.end(), history, history + stride);
}

void GrainLists::forEachContact(
    const std::function<void(const HeldContact&, const double*, int)>& visit) const {
  for (const Held& held : held_) visit(held.contact, histories_.data() + held.history, held.stride);
  for (const GrainShare& share : shares) {
    for (const GrainList* list : {&share.between, &share.againstWalls}) {
      for (const GrainPair& pair : list->pairs) {
        HeldContact contact{
            list == &share.between ? 0.0 : 1.0, 1.0 * pair.firstId, 1.0 * pair.secondId, 0, {}};
        for (size_t index = pair.records.begin; index < pair.records.end && pair.keeps; ++index) {
          const double* row = &list->last[index * stride()];
          contact.record = *reinterpret_cast<const Record*>(row);
          if (contact.record.weight == 0) continue;
          visit(contact, row + Record::size, historyStride_);
          ++contact.ordinal;
        }
      }
    }
  }
}

void GrainLists::release() {
  std::vector<Held> earlier = std::exchange(held_, {});
  GrainLists taken;
  forEachContact([&](const HeldContact& contact, const double* history, int stride) {
    taken.hold(contact, history, stride);
  });
  for (const Held& held : earlier) taken.hold(held.contact, histories_.data() + held.history, held.stride);
  held_ = std::move(taken.held_);
  histories_ = std::move(taken.histories_);
  for (GrainShare& share : shares) {
    share.between.pairs.clear();
    share.againstWalls.pairs.clear();
  }
}

void GrainLists::siftHeld(const std::function<bool(const HeldContact&, const double*, int)>& stays) {
  std::erase_if(held_, [&](const Held& held) {
    return !stays(held.contact, histories_.data() + held.history, held.stride);
  });
}

// Gives a pair to the threads that own its bodies, with those of the held contacts.
void GrainLists::list(const Scene& scene, const PairLists& owners, bool againstWall, uint32_t first,
                      uint32_t second, std::span<const uint32_t> contacts, Range candidates) {
  const Bodies& bodies = scene.bodies;
  const auto threadOf = [&](uint32_t body) { return isOwn(bodies.motion[body]) ? owners.ownerOf(body) : -1; };
  const int ofFirst = againstWall ? -1 : threadOf(first), ofSecond = threadOf(second);
  for (const int thread : {ofFirst, ofSecond == ofFirst ? -1 : ofSecond}) {
    if (thread < 0) continue;
    GrainList& list = againstWall ? shares[thread].againstWalls : shares[thread].between;
    const auto begin = static_cast<uint32_t>(list.last.size() / stride());
    for (const uint32_t index : contacts) {
      double* row = list.last.extend(stride());
      *reinterpret_cast<Record*>(row) = held_[index].contact.record;
      copyHistory(histories_.data() + held_[index].history, held_[index].stride, row + Record::size,
                  historyStride_);
    }
    list.pairs.push_back(
        {.first = first,
         .second = second,
         .records = {begin, begin + static_cast<uint32_t>(contacts.size())},
         .near = candidates,
         .firstId = againstWall ? first : bodies.id[first],
         .secondId = bodies.id[second],
         .ownsFirst = thread == ofFirst,
         .ownsSecond = thread == ofSecond,
         .onlySpheres = !againstWall && hasOnlySpheres(scene, first) && hasOnlySpheres(scene, second),
         .keeps = thread == ofFirst || ofFirst < 0});
  }
}

void GrainLists::build(Scene& scene, const PairLists& owners, const WallLists& walls) {
  Bodies& bodies = scene.bodies;
  historyStride_ = scene.historyStride();
  shares.resize(owners.shares.size());
  for (GrainShare& share : shares) {
    share.between.last.clear();
    share.againstWalls.last.clear();
    share.near.clear();
    share.watches.clear();
  }
  webs.build(scene, owners);
  isNew_ = true;

  // The held contacts, once each and in order, by their second body.
  std::vector<uint32_t> starts(bodies.size() + 2), seconds(held_.size()), order;
  for (size_t index = 0; index < held_.size(); ++index) {
    const double id = held_[index].contact.secondId;
    seconds[index] = index > 0 && held_[index - 1].contact.secondId == id
                         ? seconds[index - 1]
                         : bodies.find(static_cast<uint32_t>(id));
    if (seconds[index] != noBody) ++starts[seconds[index] + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  order.resize(starts.back());
  for (uint32_t index = 0; index < held_.size(); ++index) {
    if (seconds[index] != noBody) order[starts[seconds[index] + 1]++] = index;
  }
  const auto pairOf = [&](uint32_t index) {
    return std::pair(held_[index].contact.againstWall, held_[index].contact.firstId);
  };
  const auto keyOf = [&](uint32_t index) { return std::pair(pairOf(index), held_[index].contact.ordinal); };
  std::vector<std::span<uint32_t>> ofBody(bodies.size());
  for (size_t body = 0; body < bodies.size(); ++body) {
    const std::span<uint32_t> own(order.data() + starts[body], order.data() + starts[body + 1]);
    std::ranges::sort(own, {}, keyOf);
    ofBody[body] = {own.begin(), std::unique(own.begin(), own.end(),
                                             [&](uint32_t a, uint32_t b) { return keyOf(a) == keyOf(b); })};
  }
  std::vector<bool> isPlaced(held_.size());
  const auto listWithContacts = [&](bool againstWall, uint32_t first, uint32_t second, Range candidates) {
    const auto key = std::pair(againstWall ? 1.0 : 0.0, 1.0 * (againstWall ? first : bodies.id[first]));
    const std::span<uint32_t> contacts(std::ranges::lower_bound(ofBody[second], key, {}, pairOf),
                                       std::ranges::upper_bound(ofBody[second], key, {}, pairOf));
    for (const uint32_t index : contacts) isPlaced[index] = true;
    list(scene, owners, againstWall, first, second, contacts, candidates);
  };

  for (const Share& share : owners.shares) {
    for (const auto [first, second] : share.shaped) {
      const Structure* structure = scene.structureOf(first);
      if (!structure || structure != scene.structureOf(second) ||
          !structure->areNeighbours(scene.nodeOf(first), scene.nodeOf(second)))
        listWithContacts(false, first, second, {});
    }
  }
  for (const WallShare& share : walls.shares) {
    const std::vector<WallCandidates>& near = share.shaped;
    for (uint32_t begin = 0, end = 0; begin < near.size(); begin = end) {
      while (end < near.size() && near[end].sphere == near[begin].sphere &&
             near[end].wall == near[begin].wall)
        ++end;
      listWithContacts(true, near[begin].wall, near[begin].sphere, {begin, end});
    }
  }
  // A pair that has flown out of the search's margin still has to be seen to open.
  for (uint32_t body = 0; body < bodies.size(); ++body) {
    for (const uint32_t index : ofBody[body]) {
      if (isPlaced[index]) continue;
      const bool againstWall = held_[index].contact.againstWall != 0;
      const auto id = static_cast<uint32_t>(held_[index].contact.firstId);
      const uint32_t first = againstWall ? id : bodies.find(id);
      if (againstWall ? scene.walls[id].surface != nullptr : first != noBody)
        listWithContacts(againstWall, first, body, {});
    }
  }
  held_.clear();
  histories_.clear();
}

void GrainLists::follow(const Scene& scene, int threads) {
  const Bodies& bodies = scene.bodies;
  if (isNew_) {
    stances.resize(bodies.size());
    travel_.assign(bodies.size(), 0);
    cellTravel_ = nodeTravel_ = 0;
    firstBall.assign(1, 0);
    for (size_t body = 0; body < bodies.size(); ++body)
      firstBall.push_back(firstBall.back() + (scene.shapeOf(body) ? scene.shapeOf(body)->pieces.size() : 1));
    balls.resize(firstBall.back());
  } else {
    for (int axis = 0; axis < 3; ++axis) cellTravel_ += length(scene.cell.edges[axis] - edges_[axis]);
  }
  edges_ = scene.cell.edges;
  const double reach = scene.reach();
  std::vector<double> ofNodes(threads);
  inShares(threads, bodies.size(), [&](size_t begin, size_t end, int thread) {
    double farthest = 0;
    for (size_t body = begin; body < end; ++body) {
      Stance& stance = stances[body];
      const Place& place = bodies.place[body];
      const Orientation& now = bodies.orientation[body];
      if (isNew_) stance = {{}, 1, scene.shapeOf(body), scene.structureOf(body), place, now};
      // A body that has been wrapped round the cell wakes its pairs, which does no harm.
      double moved = length(place.position - stance.place.position) +
                     2 * reach * std::abs(place.radius - stance.place.radius);
      if (stance.shape) {
        const Vector turned = now.axis - stance.orientation.axis;
        const double scalar = now.scalar - stance.orientation.scalar;
        moved += 2 * place.radius * std::sqrt(dot(turned, turned) + scalar * scalar);
        stance.rotation = Rotation::of(now.axis, now.scalar);
        stance.scale = place.radius / stance.shape->radius;
        Place* ball = &balls[firstBall[body]];
        for (const Piece& piece : stance.shape->pieces)
          *ball++ = {stance.rotation.apply(piece.centre) * stance.scale, piece.bound * stance.scale};
      } else {
        balls[firstBall[body]] = {{}, place.radius};
      }
      stance.place = place;
      stance.orientation = now;
      travel_[body] += moved;
      if (stance.structure) farthest = std::max(farthest, moved);
    }
    ofNodes[thread] = farthest;
  });
  isNew_ = false;
  if (scene.structures.empty()) return;
  // A node's surface moves with its neighbours too.
  nodeTravel_ += *std::max_element(ofNodes.begin(), ofNodes.end());
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (stances[body].structure) travel_[body] = nodeTravel_;
  }
}

}  // namespace scree
