#include "grains/sweep.hpp"

#include "step/composed_sweep.hpp"

namespace scree {
namespace {

const Record& recordAt(const double* row) { return *reinterpret_cast<const Record*>(row); }

}  // namespace

GrainSweep::GrainSweep(Scene& scene, Neighbours& neighbours, Workspace& workspace, int thread, bool commit,
                       const BlockVisitor& visit)
    : scene_(scene),
      lists_(neighbours.grains),
      share_(lists_.shares[thread]),
      workspace_(workspace),
      block_(workspace.block),
      finder_(scene, lists_, neighbours.walls.shares[thread], thread),
      thread_(thread),
      stride_(lists_.stride()),
      commit_(commit),
      visit_(visit) {
  block_.shaped = true;
  block_.detailed = visit || scene.materials.rolling || scene.materials.isComposed() || scene.hasFlats;
  block_.composition = scene.materials.isComposed() ? &scene.materials.composition : nullptr;
  block_.upcoming = {};
  block_.midpoint = false;
  block_.sharedParameters = scene.materials.count == 1 ? scene.materials.parameters.data() : nullptr;
}

void GrainSweep::sweep(GrainList& list, bool againstWalls) {
  list_ = &list;
  list.next.clear();
  block_.againstWalls = againstWalls;
  block_.count = 0;
  std::fill_n(block_.alpha.at, blockSize, 1.0);
  uint32_t rows = 0;
  for (GrainPair& pair : list.pairs) {
    const size_t count = pair.records.end - pair.records.begin;
    if (count == 0 && !againstWalls && lists_.odometer(pair) < pair.wakeAt) continue;
    const std::span<const double> last(
        list.last.data() + (count > 0 ? size_t{pair.records.begin} * stride_ : 0), count * stride_);
    againstWalls ? finder_.findOnWall(pair, last) : finder_.findBetween(pair, last);
    if (count == 0 && finder_.found.empty()) continue;
    addContacts(pair, last);
    const uint32_t begin = std::exchange(rows, rows + static_cast<uint32_t>(finder_.found.size()));
    if (commit_) pair.records = {begin, rows};
  }
  finishBlock();
  if (commit_) list.last.swap(list.next);
}

// A dashpot is tuned to the mass of the pair and to its own spring. With several springs, it gets such a
// share of that mass that together they are as one dashpot for their sum. It is 0 if the law must be given
// the whole mass.
double GrainSweep::shareOfMass(const GrainPair& pair) const {
  const std::vector<FoundContact>& found = finder_.found;
  if (found.size() == 1 && found[0].point.weight == 1) return 1;
  const Motion* motion = scene_.bodies.motion.data();
  const unsigned first =
      block_.againstWalls ? scene_.walls[pair.first].material : materialOf(motion[pair.first]);
  if (scene_.materials.followsMass[first * scene_.materials.count + materialOf(motion[pair.second])])
    return 0;
  double weights = 0;
  for (const FoundContact& contact : found) weights += contact.point.overlap > 0 ? contact.point.weight : 0;
  return weights > 0 ? 1 / weights : 1;
}

// As the kernel `leverKinematics` does for rigid bodies.
void GrainSweep::moveSlot(int slot, const std::array<Side, 2>& sides, double massShare) {
  const auto& [first, second] = sides;
  const Vector normal = block_.normal.get(slot);
  const Vector velocity = (second.velocity + cross(second.spin, second.lever)) -
                          (first.velocity + cross(first.spin, first.lever));
  const Motion* motion = scene_.bodies.motion.data();
  const double mobility1 = block_.againstWalls ? 0 : motion[block_.ends[slot].first()].inverseMass;
  const double mobility2 = motion[block_.ends[slot].second()].inverseMass;
  const double mobility = std::max(mobility1, 0.0) + std::max(mobility2, 0.0);
  block_.effectiveMass.at[slot] = massShare / (mobility > 0 ? mobility : -(mobility1 + mobility2));
  block_.opening.at[slot] = dot(velocity, normal);
  block_.slip.set(slot, tangential(velocity, normal));
  block_.twistRate.at[slot] = 0.5 * dot(first.spin + second.spin, normal);
  block_.spin1.set(slot, first.spin);
  block_.spin2.set(slot, second.spin);
  block_.lever1.set(slot, first.lever);
  block_.lever2.set(slot, second.lever);
}

std::array<Side, 2> GrainSweep::sidesOf(const GrainPair& pair, const FoundContact& contact) const {
  if (contact.sides >= 0) return finder_.sides[contact.sides];
  const Vector& place = contact.point.place;
  const Motion& second = scene_.bodies.motion[pair.second];
  if (block_.againstWalls) {
    const Wall& wall = scene_.walls[pair.first];
    const VelocityField& field = wall.halfStepVelocity;
    return {{{wall.velocityAt(field, finder_.wallImage + place, contact.point.normal), field.spin, {}},
             {second.velocity, second.spin, place}}};
  }
  const Motion& first = scene_.bodies.motion[pair.first];
  return {{{first.velocity - scene_.flow.apply(finder_.branch), first.spin, place + finder_.branch},
           {second.velocity, second.spin, place}}};
}

[[gnu::always_inline]] inline int GrainSweep::fillSlot(const GrainPair& pair, const FoundContact& contact,
                                                       double massShare) {
  if (block_.count == blockSize) finishBlock();
  const int slot = block_.count++;
  const ContactPoint& point = contact.point;
  const double share = massShare == 0 ? 1 : (point.massShare > 0 ? point.massShare : massShare);
  block_.ends[slot] = {pair.first, pair.second};
  if (!block_.sharedParameters) {
    const Motion* motion = scene_.bodies.motion.data();
    block_.parameters[slot] = scene_.materials.between(
        block_.againstWalls ? scene_.walls[pair.first].material : materialOf(motion[pair.first]),
        materialOf(motion[pair.second]));
  }
  block_.normal.set(slot, point.normal);
  block_.overlap.at[slot] = point.overlap;
  block_.radius1.at[slot] = contact.radius1;
  block_.radius2.at[slot] = contact.radius2;
  block_.effectiveMass.at[slot] = share;
  block_.weight.at[slot] = point.weight;
  block_.arm.set(slot, point.place);
  if (block_.detailed) block_.leaning.set(slot, point.leaning);
  if (block_.againstWalls) {
    block_.branch.set(slot, -point.place);
    block_.wallPoint.set(slot, finder_.wallImage + point.place);
    block_.effectiveRadius.at[slot] = contact.radius2;
    moveSlot(slot, sidesOf(pair, contact), share);
  } else {
    block_.branch.set(slot, finder_.branch);
    if (contact.sides >= 0) flexible_.push_back({slot, finder_.sides[contact.sides], share});
  }
  slots_[slot] = {&pair, -1};
  return slot;
}

// Whether it is too deep, or too far, to have closed in the last step.
bool GrainSweep::isOld(const GrainPair& pair, const FoundContact& contact) const {
  const auto [first, second] = sidesOf(pair, contact);
  const Vector velocity = (second.velocity + cross(second.spin, second.lever)) -
                          (first.velocity + cross(first.spin, first.lever));
  return contact.point.overlap < 0 ||
         contact.point.overlap > 2 * std::abs(dot(velocity, contact.point.normal)) * scene_.clock.lastStep();
}

// A contact goes on from the nearest one of its pieces in the last step, unless it has only just closed
// somewhere else. Several may go on from one, since their weights then divide its force.
[[gnu::always_inline]] inline void GrainSweep::inherit(const GrainPair& pair, const FoundContact& contact,
                                                       std::span<const double> last, size_t& cursor,
                                                       double* history) {
  const ContactPoint& point = contact.point;
  const size_t count = pair.records.end - pair.records.begin;
  const bool isBooked = scene_.setup.ledger;
  while (cursor < count && recordAt(&last[cursor * stride_]).key < contact.key) ++cursor;
  const double near =
      0.2 * (block_.againstWalls ? contact.radius2 : std::min(contact.radius1, contact.radius2));
  double nearest = infinity;
  size_t heir = count;
  for (size_t index = cursor; index < count && recordAt(&last[index * stride_]).key == contact.key; ++index) {
    const Record& record = recordAt(&last[index * stride_]);
    if (record.weight == 0 || !(dot(record.normal, point.normal) > 0.5)) continue;
    const double squared = dot(record.place - point.place, record.place - point.place);
    if (isBooked && squared < near * near) claimed_[index] = 1;
    if (squared < nearest) std::tie(nearest, heir) = std::pair(squared, index);
  }
  const int size = stride_ - Record::size;
  const double* row =
      heir == count || (nearest > near * near && !isOld(pair, contact)) ? nullptr : &last[heir * stride_];
  copyHistory(row ? row + Record::size : nullptr, row ? size : 0, history, size);
  if (!row) return;
  if (isBooked) claimed_[heir] = 1;
  // The laws follow only small turns of the normal. A composed one turns all but the ledger's rows itself.
  const Vector& before = recordAt(row).normal;
  if (dot(before, point.normal) > 1 - 1e-5) return;
  const int begin = block_.composition ? scene_.ledgerOffset() : 0,
            end = block_.composition ? scene_.rollingOffset() : size;
  for (int at = begin; at < end; at += 4)
    writeVector(history + at, turnBetween(vectorAt(history + at), before, point.normal));
}

void GrainSweep::addContacts(const GrainPair& pair, std::span<const double> last) {
  const double massShare = shareOfMass(pair);
  if (scene_.setup.ledger) claimed_.assign(pair.records.end - pair.records.begin, 0);
  size_t cursor = 0;
  for (const FoundContact& contact : finder_.found) {
    const int slot = fillSlot(pair, contact, massShare);
    slots_[slot].row = static_cast<ptrdiff_t>(list_->next.size());
    double* row = list_->next.extend(stride_);
    *reinterpret_cast<Record*>(row) = {contact.key, contact.point.weight, contact.point.place,
                                       contact.point.normal};
    inherit(pair, contact, last, cursor, row + Record::size);
  }
  // The ledger needs one more look at a contact that has opened.
  for (size_t index = 0; index < claimed_.size(); ++index) {
    const Record& record = recordAt(&last[index * stride_]);
    if (claimed_[index] != 0 || record.weight == 0) continue;
    const double radius1 = block_.againstWalls ? 0 : GrainFinder::lawRadiusOf(lists_.stances[pair.first]);
    const ContactPoint point{
        record.place, record.normal, block_.composition ? -infinity : -1, record.weight, {}};
    const int slot = fillSlot(
        pair, {point, record.key, radius1, GrainFinder::lawRadiusOf(lists_.stances[pair.second]), -1}, 1);
    const int size = stride_ - Record::size;
    block_.history[slot] = workspace_.history + slot * size;
    copyHistory(&last[index * stride_ + Record::size], size, block_.history[slot], size);
  }
}

void GrainSweep::applyWeights() {
  scene_.setup.kernels->leverLoads(block_);
  if (!visit_) return;
  block_.leading = 0;
  for (int slot = 0; slot < block_.count; ++slot) {
    for (Scalars* field :
         {&block_.normalForce, &block_.elasticNormalForce, &block_.normalEnergy, &block_.shearEnergy,
          &block_.normalStiffness, &block_.shearStiffness, &block_.normalDamping, &block_.shearDamping,
          &block_.frictionLoss, &block_.viscousLoss, &block_.extras.load, &block_.extras.liquid})
      field->at[slot] *= block_.weight.at[slot];
    if (block_.isOpen(slot) || counted_ == slots_[slot].pair) continue;
    counted_ = slots_[slot].pair;
    block_.leading |= uint64_t{1} << slot;
  }
}

void GrainSweep::finishBlock() {
  if (block_.count == 0) return;
  for (int slot = 0; slot < block_.count; ++slot) {
    if (slots_[slot].row >= 0) block_.history[slot] = &list_->next[slots_[slot].row + Record::size];
  }
  block_.padded = (block_.count + 7) / 8 * 8;
  std::fill(block_.ends + block_.count, block_.ends + block_.padded, block_.ends[0]);
  if (!block_.againstWalls) scene_.setup.kernels->leverKinematics(scene_.view(), block_);
  for (const auto& [slot, sides, massShare] : flexible_) moveSlot(slot, sides, massShare);
  flexible_.clear();
  applyLaws(scene_, workspace_, commit_, visit_ != nullptr);
  for (int slot = 0; slot < block_.count && block_.composition; ++slot) {
    if (slots_[slot].row >= 0 && block_.isOpen(slot))
      reinterpret_cast<Record*>(&list_->next[slots_[slot].row])->weight = 0;
  }
  applyWeights();
  if (visit_) visit_(block_, thread_);
  for (int slot = 0; slot < block_.padded; ++slot) {
    const GrainPair* pair = slot < block_.count ? slots_[slot].pair : nullptr;
    if (pair && pair->ownsFirst && pair->ownsSecond) continue;
    const uint32_t discard = scene_.bodies.discardRow(thread_, slot);
    block_.ends[slot] = {pair && pair->ownsFirst ? pair->first : discard,
                         pair && pair->ownsSecond ? pair->second : discard};
  }
  scene_.setup.kernels->addLoads(block_, scene_.bodies.load.data());
  block_.count = 0;
}

}  // namespace scree
