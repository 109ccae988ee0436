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
      flows_(scene.flows()),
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
  for (GrainPair& pair : list.pairs) {
    const size_t count = pair.records.end - pair.records.begin;
    if (count == 0 && !againstWalls && lists_.odometer(pair) < pair.wakeAt) continue;
    const std::span<const double> last(
        list.last.data() + (count > 0 ? size_t{pair.records.begin} * stride_ : 0), count * stride_);
    againstWalls ? finder_.findOnWall(pair, last) : finder_.findBetween(pair, last);
    if (count == 0 && finder_.found.empty()) continue;
    const auto begin = static_cast<uint32_t>(list.next.size() / stride_);
    addContacts(pair, last);
    if (commit_) pair.records = {begin, begin + static_cast<uint32_t>(finder_.found.size())};
  }
  finishBlock();
  if (commit_) list.last.swap(list.next);
}

// A dashpot is tuned to the mass of the pair and to its own spring. With several springs, it gets such a
// share of that mass that together they are as one dashpot for their sum. Where the force grows as the power
// p of the overlap, the same restitution takes a share in proportion to (p + 1) / p, and each node that comes
// into touch raises p.
double GrainSweep::shareOfMass(const GrainPair& pair) const {
  const std::vector<FoundContact>& found = finder_.found;
  if (found.size() == 1 && found[0].point.weight == 1) return 1;
  const Motion* motion = scene_.bodies.motion.data();
  const unsigned first =
      block_.againstWalls ? scene_.walls[pair.first].material : materialOf(motion[pair.first]);
  const double exponent =
      scene_.materials.exponents[first * scene_.materials.count + materialOf(motion[pair.second])];
  double weights = 0, overlaps = 0, deepest = 0;
  bool hasNodes = false;
  for (const FoundContact& contact : found) {
    if (contact.point.overlap <= 0) continue;
    weights += contact.point.weight;
    overlaps += contact.point.weight * contact.point.overlap;
    deepest = std::max(deepest, contact.point.overlap);
    hasNodes = hasNodes || contact.point.node != 0;
  }
  if (exponent == 0) return 0;
  if (!(overlaps > 0)) return 1;
  const double raised = exponent + (hasNodes ? deepest * weights / overlaps - 1 : 0);
  return (raised + 1) * exponent / (raised * (exponent + 1) * weights);
}

std::array<Side, 2> GrainSweep::rigidSides(const GrainPair& pair, const Vector& place) const {
  const Motion& second = scene_.bodies.motion[pair.second];
  if (block_.againstWalls) {
    const VelocityField& wall = scene_.walls[pair.first].halfStepVelocity;
    return {{{wall.at(finder_.wallImage + place, {}), wall.spin, {}}, {second.velocity, second.spin, place}}};
  }
  const Motion& first = scene_.bodies.motion[pair.first];
  const Vector velocity = flows_ ? first.velocity - scene_.flow.apply(finder_.branch) : first.velocity;
  return {{{velocity, first.spin, place + finder_.branch}, {second.velocity, second.spin, place}}};
}

[[gnu::always_inline]] inline int GrainSweep::fillSlot(const GrainPair& pair, const FoundContact& contact,
                                                       double massShare) {
  if (block_.count == blockSize) finishBlock();
  const int slot = block_.count++;
  const ContactPoint& point = contact.point;
  const auto [first, second] =
      contact.sides < 0 ? rigidSides(pair, point.place) : finder_.sides[contact.sides];
  const Vector velocity = (second.velocity + cross(second.spin, second.lever)) -
                          (first.velocity + cross(first.spin, first.lever));
  const double opening = dot(velocity, point.normal);
  const Motion* motion = scene_.bodies.motion.data();
  // As between spheres, a pinned body is infinitely heavy, unless both are.
  const double mobility1 = block_.againstWalls ? 0 : motion[pair.first].inverseMass,
               mobility2 = motion[pair.second].inverseMass;
  const double mobility = std::max(mobility1, 0.0) + std::max(mobility2, 0.0);
  const double share = massShare == 0 ? 1 : (point.massShare > 0 ? point.massShare : massShare);

  block_.ends[slot] = {pair.first, pair.second};
  if (!block_.sharedParameters) {
    block_.parameters[slot] = scene_.materials.between(
        block_.againstWalls ? scene_.walls[pair.first].material : materialOf(motion[pair.first]),
        materialOf(motion[pair.second]));
  }
  block_.normal.set(slot, point.normal);
  block_.slip.set(slot, velocity - point.normal * opening);
  block_.spin1.set(slot, first.spin);
  block_.spin2.set(slot, second.spin);
  block_.opening.at[slot] = opening;
  block_.twistRate.at[slot] = 0.5 * dot(first.spin + second.spin, point.normal);
  block_.alpha.at[slot] = 1;
  block_.overlap.at[slot] = point.overlap;
  block_.radius1.at[slot] = contact.radius1;
  block_.radius2.at[slot] = contact.radius2;
  block_.effectiveRadius.at[slot] =
      block_.againstWalls ? contact.radius2
                          : contact.radius1 * contact.radius2 / (contact.radius1 + contact.radius2);
  block_.effectiveMass.at[slot] = share / (mobility > 0 ? mobility : -(mobility1 + mobility2));
  block_.weight.at[slot] = point.weight;
  if (visit_) {
    block_.arm.set(slot, point.place);
    block_.branch.set(slot, block_.againstWalls ? -point.place : finder_.branch);
    block_.wallPoint.set(slot, finder_.wallImage + point.place);
  }
  slots_[slot] = {&pair, first.lever, second.lever, point.leaning, -1};
  return slot;
}

// A contact goes on from the nearest one of its pieces in the last step, unless it has only just closed
// somewhere else. Several may go on from one, since their weights then divide its force.
[[gnu::always_inline]] inline void GrainSweep::inherit(const FoundContact& contact, int slot,
                                                       std::span<const double> last, size_t& cursor,
                                                       double* history) {
  const ContactPoint& point = contact.point;
  const size_t count = claimed_.size();
  while (cursor < count && recordAt(&last[cursor * stride_]).key < contact.key) ++cursor;
  const double near =
      0.2 * (block_.againstWalls ? contact.radius2 : std::min(contact.radius1, contact.radius2));
  const bool isOld =
      point.overlap < 0 || point.overlap > 2 * std::abs(block_.opening.at[slot]) * scene_.clock.lastStep();
  double nearest = isOld ? infinity : near * near;
  size_t heir = count;
  for (size_t index = cursor; index < count && recordAt(&last[index * stride_]).key == contact.key; ++index) {
    const Record& record = recordAt(&last[index * stride_]);
    if (record.weight == 0 || !(dot(record.normal, point.normal) > 0.5)) continue;
    const double squared = dot(record.place - point.place, record.place - point.place);
    if (squared < near * near) claimed_[index] = 1;
    if (squared < nearest) std::tie(nearest, heir) = std::pair(squared, index);
  }
  const int size = stride_ - Record::size;
  const double* row = heir == count ? nullptr : &last[heir * stride_];
  copyHistory(row ? row + Record::size : nullptr, row ? size : 0, history, size);
  if (!row) return;
  claimed_[heir] = 1;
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
  claimed_.assign(last.size() / stride_, 0);
  size_t cursor = 0;
  for (const FoundContact& contact : finder_.found) {
    const int slot = fillSlot(pair, contact, massShare);
    slots_[slot].row = static_cast<ptrdiff_t>(list_->next.size());
    double* row = list_->next.extend(stride_);
    *reinterpret_cast<Record*>(row) = {contact.key, contact.point.weight, contact.point.place,
                                       contact.point.normal};
    inherit(contact, slot, last, cursor, row + Record::size);
  }
  // The ledger needs one more look at a contact that has opened.
  for (size_t index = 0; index < claimed_.size() && scene_.setup.ledger; ++index) {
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
  for (int slot = 0; slot < block_.count; ++slot) {
    const Slot& own = slots_[slot];
    const double weight = block_.weight.at[slot];
    const Vector force = block_.force.get(slot) * weight;
    Vector couple;
    // A weight that changes with the tilt does work too.
    if (block_.detailed)
      couple = block_.couple.get(slot) * weight - own.leaning * block_.normalEnergy.at[slot];
    block_.force.set(slot, force);
    block_.couple.set(slot, couple);
    block_.torque1.set(slot, cross(force, own.lever1) - couple);
    block_.torque2.set(slot, cross(own.lever2, force) + couple);
  }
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
