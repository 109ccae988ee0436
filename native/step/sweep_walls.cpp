// The part of a sweep that turns wall candidates into contacts and hands their histories on.

#include "step/kinematics.hpp"
#include "step/sweep.hpp"

namespace scree {
namespace {

// Between a contact's normal and its heir's: below that of any feature angle.
constexpr double leastCosine = 0.5;

template <class Record>
uint64_t keyOf(const Record& record) {
  return (uint64_t{record.sphere} << 32) | record.wall;
}

// Takes the leading records that have this key.
template <class Record>
std::span<const Record> take(std::span<const Record>& records, uint64_t key) {
  size_t count = 0;
  while (count < records.size() && keyOf(records[count]) == key) ++count;
  const auto taken = records.first(count);
  records = records.subspan(count);
  return taken;
}

}  // namespace

[[gnu::flatten]] void Sweep::walls() {
  std::span<const WallCandidates> candidates = walls_.candidates;
  std::span<const WallContact> contacts{walls_.last.contacts.data(), walls_.last.contacts.size()};
  walls_.next.contacts.clear();
  walls_.next.history.clear();
  block_.count = 0;
  const std::vector<Touch>& touches = workspace_.touches;
  const std::vector<int>& heirs = workspace_.heirs;
  while (!candidates.empty() || !contacts.empty()) {
    const uint64_t key = std::min(candidates.empty() ? UINT64_MAX : keyOf(candidates[0]),
                                  contacts.empty() ? UINT64_MAX : keyOf(contacts[0]));
    const auto sphere = static_cast<uint32_t>(key >> 32), wall = static_cast<uint32_t>(key);
    const Place& place = bodies_.place[sphere];
    const auto last = take(contacts, key);
    const auto near = take(candidates, key);
    if (near.size() == 1 && last.size() <= 1 &&
        followLoneElement(near[0], last.empty() ? nullptr : last.data()))
      continue;
    findTouches(near);
    matchTouches(last);
    for (size_t index = 0; index < touches.size(); ++index) {
      const Touch& touch = touches[index];
      const auto heir = std::find(heirs.begin(), heirs.end(), static_cast<int>(index));
      addWallContact({sphere, wall, touch.element, touch.normal}, touch.centre, touch.overlap,
                     heir == heirs.end() ? nullptr : &last[heir - heirs.begin()]);
    }
    // The ledger, and the log of cracks, need one more look at a contact that has opened.
    for (size_t index = 0; index < last.size() && (scene_.setup.ledger || block_.composition); ++index) {
      if (heirs[index] >= 0 || last[index].element == noBody) continue;
      addWallContact({sphere, wall, noBody, last[index].normal}, place.position,
                     block_.composition ? -infinity : -1, &last[index]);
    }
  }
  finishWallBlock();
  if (commit_) std::swap(walls_.last, walls_.next);
}

// Most spheres are near one element, and either touch it as before or touch nothing. Returns false, with
// nothing done, for any other case.
inline bool Sweep::followLoneElement(const WallCandidates& near, const WallContact* last) {
  if (near.elements.end - near.elements.begin != 1) return false;
  const Wall& wall = scene_.walls[near.wall];
  const Place& place = bodies_.place[near.sphere];
  const double reach = place.radius * scene_.materials.composition.wallReach;
  const Vector centre =
      wall.repeats ? imageOf(place.position, near.image + wrapsSince(near, place.position, wall, scene_.cell),
                             scene_.cell)
                   : place.position;
  const uint32_t element = walls_.elements[near.elements.begin];
  const Approach approach = wall.surface->approach(element, wall.pose.undo(centre), reach);
  if (!(approach.distance <= reach)) return !last;
  const Vector normal = wall.pose.rotation.apply(approach.normal);
  if (last && (last->element == noBody || !(dot(last->normal, normal) > leastCosine))) return false;
  addWallContact({near.sphere, near.wall, element, normal}, centre, place.radius - approach.distance, last);
  return true;
}

// The contacts of one sphere with one wall, with normals in the world's frame.
void Sweep::findTouches(std::span<const WallCandidates> candidates) {
  std::vector<Touch>& touches = workspace_.touches;
  touches.clear();
  if (candidates.empty()) return;
  const uint32_t sphere = candidates[0].sphere;
  const Wall& wall = scene_.walls[candidates[0].wall];
  const Place& place = bodies_.place[sphere];
  const double reach = place.radius * scene_.materials.composition.wallReach;
  const Vector wrapped = wrapsSince(candidates[0], place.position, wall, scene_.cell);
  for (const WallCandidates& near : candidates) {
    const Vector centre = imageOf(place.position, near.image + wrapped, scene_.cell),
                 point = wall.pose.undo(centre);
    for (uint32_t slot = near.elements.begin; slot < near.elements.end; ++slot) {
      const Approach approach = wall.surface->approach(walls_.elements[slot], point, reach);
      if (approach.distance <= reach)
        touches.push_back({approach.distance, place.radius - approach.distance, approach.normal,
                           walls_.elements[slot], centre});
    }
  }
  keepOnePerPatch(touches, wall.featureCosine);
  for (Touch& touch : touches) touch.normal = wall.pose.rotation.apply(touch.normal);
}

// Gives each of the last step's contacts an heir among the touches, or -1: closest normals first.
void Sweep::matchTouches(std::span<const WallContact> last) {
  const std::vector<Touch>& touches = workspace_.touches;
  std::vector<int>& heirs = workspace_.heirs;
  heirs.assign(last.size(), -1);
  for (size_t round = 0; round < std::min(last.size(), touches.size()); ++round) {
    double best = leastCosine;
    size_t bestContact = 0;
    int bestTouch = -1;
    for (int touch = 0; touch < static_cast<int>(touches.size()); ++touch) {
      if (round > 0 && std::find(heirs.begin(), heirs.end(), touch) != heirs.end()) continue;
      for (size_t contact = 0; contact < last.size(); ++contact) {
        const double cosine = dot(last[contact].normal, touches[touch].normal);
        if (heirs[contact] >= 0 || last[contact].element == noBody || !(cosine > best)) continue;
        best = cosine;
        bestContact = contact;
        bestTouch = touch;
      }
    }
    if (bestTouch < 0) return;
    heirs[bestContact] = bestTouch;
  }
}

void Sweep::addWallContact(const WallContact& contact, const Vector& centre, double overlap,
                           const WallContact* last) {
  walls_.next.contacts.push(contact);
  double* history = walls_.next.history.extend(stride_);
  if (last) {
    const double* rows = &walls_.last.history[(last - walls_.last.contacts.data()) * stride_];
    for (int row = 0; row < stride_; row += 4) std::memcpy(history + row, rows + row, 32);
    // From one facet to the next the normal jumps, by more than the laws' small-angle rules can follow.
    // A composed law turns all but the ledger's rows itself.
    const int first = block_.composition ? scene_.ledgerOffset() : 0,
              end = block_.composition ? scene_.rollingOffset() : stride_;
    for (int row = first; row < end && last->element != contact.element; row += 4) {
      writeVector(history + row, turnBetween(vectorAt(history + row), last->normal, contact.normal));
    }
  } else {
    std::fill_n(history, stride_, 0.0);
  }

  const Wall& wall = scene_.walls[contact.wall];
  const Motion& motion = bodies_.motion[contact.sphere];
  const double radius = bodies_.place[contact.sphere].radius;
  const double inset = block_.midpoint ? 0.5 * std::max(overlap, 0.0) : 0;
  const Vector point = centre - contact.normal * (radius - inset);
  const double alpha = inset > 0 && inset < radius ? radius / (radius - inset) : 1;
  const Kinematics<double> moving = kinematics(
      contact.normal, alpha, motion.velocity - wall.velocityAt(wall.halfStepVelocity, point, contact.normal),
      wall.halfStepVelocity.spin, 0.0, motion.spin, radius);
  const int slot = block_.count++;
  block_.ends[slot] = {contact.wall, contact.sphere};
  block_.parameters[slot] = scene_.materials.between(wall.material, materialOf(motion));
  block_.normal.set(slot, contact.normal);
  block_.alpha.at[slot] = alpha;
  block_.opening.at[slot] = moving.opening;
  block_.slip.set(slot, moving.slip);
  block_.twistRate.at[slot] = moving.twistRate;
  block_.spin1.set(slot, wall.halfStepVelocity.spin);
  block_.spin2.set(slot, motion.spin);
  block_.overlap.at[slot] = overlap;
  block_.radius1.at[slot] = 0;
  block_.radius2.at[slot] = block_.effectiveRadius.at[slot] = radius;
  block_.effectiveMass.at[slot] = massOf(motion);
  block_.wallPoint.set(slot, point);
  if (commit_ && overlap > 0.75 * radius && motion.inverseMass > 0) {
    workspace_.breach = {scene_.bodies.id[contact.sphere], contact.wall};
  }
  if (block_.count == blockSize) finishWallBlock();
}

[[gnu::noinline]] void Sweep::finishWallBlock() {
  if (block_.count == 0) return;
  double* history = walls_.next.history.end() - static_cast<std::ptrdiff_t>(block_.count) * stride_;
  for (int slot = 0; slot < block_.count; ++slot, history += stride_) block_.history[slot] = history;
  block_.againstWalls = true;
  shareParameters();
  block_.upcoming = {};
  finishBlock(nullptr);
  block_.count = 0;
}

}  // namespace scree
