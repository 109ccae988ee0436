#pragma once

// The vector stage that applies composed laws to a block. All that a lane does follows from its own contact.

#include <type_traits>

#include "laws/part.hpp"
#include "step/law_stages.hpp"

namespace scree {
inline namespace SCREE_LANES {

// The rigid turn of a pair in one step: that of its normal, and then about its normal.
class PairTurn {
 public:
  PairTurn(const LaneVector& lastNormal, const LaneVector& normal, Lanes twistAngle)
      : normal_(normal),
        axis_(cross(lastNormal, normal)),
        perCosine_(1 / maximum(1 + dot(lastNormal, normal), splat(1e-3))),
        sine_(twistAngle / (1 + 0.25 * twistAngle * twistAngle)),
        versine_(0.5 * twistAngle * sine_) {}

  void apply(Lanes* numbers) const {
    LaneVector vector{numbers[0], numbers[1], numbers[2]};
    const LaneVector once = cross(axis_, vector);
    vector = vector + once + cross(axis_, once) * perCosine_;
    const LaneVector round = cross(normal_, vector);
    vector = vector + round * sine_ + cross(normal_, round) * versine_;
    for (int axis = 0; axis < 3; ++axis) numbers[axis] = vector[axis];
  }

 private:
  LaneVector normal_, axis_;
  Lanes perCosine_, sine_, versine_;
};

// One register's worth of the contacts of a block.
class ComposedLanes {
 public:
  explicit ComposedLanes(Block& block) : block_(block), law_(*block.composition), extras_(block.extras) {
    shared_ = block.sharedParameters ? block.sharedParameters : block.parameters[0];
    for (int slot = 1; slot < block.count && !block.sharedParameters; ++slot)
      shared_ = block.parameters[slot] == shared_ ? shared_ : nullptr;
    for (int entry = 0; entry < law_.parameterStride && shared_; ++entry)
      parameters_[entry] = splat(shared_[entry]);
  }

  void respond(int slot) {
    slot_ = slot;
    read();
    describe();
    turnHistory();
#pragma GCC unroll 64
    for (int entry = 0; entry < responseSize; ++entry) reinterpret_cast<Lanes*>(&response_)[entry] = Lanes{};
    response_.friction = parameters_[pairFriction];
    response_.stretch = {history_[0], history_[1], history_[2]};
    response_.stretchedAt = history_[3];
    for (int stage = 0; stage < law_.stageCount; ++stage) act(law_.stages[stage]);
    settleBond();
    const Bits acts = ~lost_ & (contact_.touches | (overlap_ >= 0) | (response_.holds > 0));
    report(acts);
    save(acts);
  }

 private:
  static constexpr int responseSize = sizeof(Response<Lanes>) / sizeof(Lanes);

  Lanes& frame(FrameEntry entry) { return history_[law_.frameOffset + entry]; }

  static Bits has(Lanes status, BondStatus wanted) { return status == static_cast<double>(wanted); }

  // The ledger keeps its own rows.
  template <class Visit>
  void forEachRow(const Visit& visit) const {
    for (int offset = 0; offset < law_.ledgerOffset; offset += 4) visit(offset);
    for (int offset = law_.ledgerOffset + law_.ledgerSize; offset < law_.historyStride; offset += 4)
      visit(offset);
  }

  static void spread(const Rows& rows, Lanes* numbers) {
    for (int axis = 0; axis < 3; ++axis) numbers[axis] = rows.vector[axis];
    numbers[3] = rows.scalar;
  }

  void read() {
    for (int offset = 0; offset < law_.parameterStride && !shared_; offset += 4)
      spread(loadRows([&](int lane) { return block_.parameters[slot_ + lane] + offset; }),
             parameters_ + offset);
    forEachRow([&](int offset) {
      spread(loadRows([&](int lane) { return block_.history[slot_ + lane] + offset; }), history_ + offset);
    });
  }

  void describe() {
    Pairing<Lanes>& contact = contact_;
    static_cast<Contact<Lanes>&>(contact) = contactAt(block_, slot_);
    lost_ = get(block_.overlap, slot_) == -__builtin_inf();
    overlap_ = select(lost_, Lanes{}, get(block_.overlap, slot_));
    const auto coat = [&](const Scalars& field) { return law_.coated ? get(field, slot_) : Lanes{}; };
    contact.swelling1 = coat(extras_.swelling1);
    contact.swelling2 = coat(extras_.swelling2);
    contact.film1 = coat(extras_.film1);
    contact.film2 = coat(extras_.film2);
    contact.gap = -(overlap_ + (contact.swelling1 + contact.swelling2));

    Lanes &status = frame(frameStatus), &rest = frame(frameRest);
    const Bits pending =
        status<0, relaxed = has(status, pendingRelaxed), replaces = parameters_[bondReplaces]> 0;
    rest = select(relaxed, overlap_, select(pending, Lanes{}, rest));
    for (int axis = 0; axis < 3; ++axis) history_[axis] = select(relaxed & replaces, Lanes{}, history_[axis]);
    status = select(pending, splat(intact), status);

    const Bits pair = contact.radius1 > 0;
    const Lanes radii = contact.radius1 + contact.radius2, offset = select(replaces, rest, Lanes{});
    contact.touches = contact.gap + offset <= 0;
    contact.overlap = maximum(Lanes{}, -(contact.gap + offset));
    contact.span = select(pair, 1 - offset / radii, splat(1));
    contact.smallerRadius = select(pair, minimum(contact.radius1, contact.radius2), contact.radius2);
    contact.restLength = radii - rest;
    contact.extension = rest - overlap_;
    contact.strength = frame(frameStrength);
    contact.bondStep = select(pending, Lanes{}, splat(block_.timeStep));
    contact.tables = law_.tables;
    frame(frameBeyond) = -overlap_ - (law_.reach - 1) * radii;
  }

  void turnHistory() {
    Lanes* kept = &frame(frameNormal);
    const LaneVector last{kept[0], kept[1], kept[2]};
    const PairTurn turn(select(dot(last, last) > 0, last, contact_.normal), contact_.normal,
                        contact_.twistRate * block_.timeStep);
    turn.apply(history_);
    for (int index = 0; index < law_.stageCount; ++index) {
      const Stage& stage = law_.stages[index];
      for (int vector = 0; vector < stage.kernel.vectors; ++vector)
        turn.apply(history_ + stage.historyOffset + 3 * vector);
    }
    for (int axis = 0; axis < 3; ++axis) kept[axis] = contact_.normal[axis];
    frame(frameKey) = parameters_[stageBits] + law_.keyOffset();
  }

  void act(const Stage& stage) {
    Bits chosen = ~lost_ & ((bitsOf(parameters_[stageBits] + 0x1p52) & (int64_t{1} << stage.bit)) != 0);
    if (stage.scope == Scope::bond) chosen &= has(frame(frameStatus), intact);
    if (stage.scope == Scope::joint) chosen &= has(frame(frameStatus), jointed);
    if (stage.scope == Scope::contact) chosen &= response_.covers == 0;
    if (!any(chosen)) return;
    Lanes* history = history_ + stage.historyOffset;
    const Lanes* parameters = parameters_ + stage.parameterOffset;
    if (!any(~chosen)) {
      stage.kernel.act(&contact_, parameters, history, &response_);
      return;
    }
    auto* response = reinterpret_cast<Lanes*>(&response_);
    Lanes* saved = before_ + responseSize;
    for (int entry = 0; entry < responseSize; ++entry) before_[entry] = response[entry];
    for (int entry = 0; entry < stage.kernel.history; ++entry) saved[entry] = history[entry];
    stage.kernel.act(&contact_, parameters, history, &response_);
    for (int entry = 0; entry < responseSize; ++entry)
      response[entry] = select(chosen, response[entry], before_[entry]);
    for (int entry = 0; entry < stage.kernel.history; ++entry)
      history[entry] = select(chosen, history[entry], saved[entry]);
  }

  // A bond that breaks and does not hand over to the contact leaves it free of stress.
  void settleBond() {
    Lanes& status = frame(frameStatus);
    const Bits tornOff = lost_ & has(status, intact);
    response_.crack = select(tornOff, splat(tensionCrack), response_.crack);
    response_.crackArea = select(tornOff, pi * contact_.radius2 * contact_.radius2, response_.crackArea);
    const Bits breaks = has(status, intact) & (response_.crack > 0),
               relaxes = breaks & (response_.covers > 0);
    status = select(breaks, splat(broken), status);
    frame(frameRest) = select(relaxes, maximum(frame(frameRest), -contact_.gap), frame(frameRest));
    spread({select(relaxes, LaneVector{}, response_.stretch), response_.stretchedAt}, history_);
  }

  void report(Bits acts) {
    const Response<Lanes>& all = response_;
    const auto set = [&](auto& field, const auto& value) {
      put(field, slot_, select(acts, value, std::decay_t<decltype(value)>{}));
    };
    const LaneVector& normal = contact_.normal;
    const Lanes along = all.elasticForce + all.plasticForce + all.viscousForce;
    const LaneVector across = all.shearForce + all.viscousShear, couple = all.couple + all.viscousCouple;
    const Lanes normalForce = along + dot(across, normal), perAlpha = 1 / contact_.alpha;
    const LaneVector torquePerRadius = cross(across, normal) * perAlpha;
    set(block_.force, normal * along + across);
    set(block_.torque1, torquePerRadius * contact_.radius1 - couple);
    set(block_.torque2, torquePerRadius * contact_.radius2 + couple);
    put(block_.overlap, slot_, overlap_);
    extras_.idle |= uint64_t{packMask(~acts)} << slot_;
    extras_.cracked |= uint64_t{packMask(all.crack > 0)} << slot_;
    put(extras_.crack, slot_, all.crack);
    put(extras_.crackEnergy, slot_, all.crackEnergy);
    put(extras_.crackArea, slot_, all.crackArea);
    put(extras_.restLength, slot_, contact_.restLength);
    put(extras_.status, slot_, frame(frameStatus));
    if (law_.coated) {
      put(extras_.filmGain1, slot_, all.filmGain1);
      put(extras_.filmGain2, slot_, all.filmGain2);
      put(extras_.cap1, slot_, all.cap1);
      put(extras_.cap2, slot_, all.cap2);
    }
    if (!block_.detailed) return;

    set(block_.normalForce, normalForce);
    set(block_.elasticNormalForce, all.elasticForce);
    set(block_.normalEnergy, all.potential);
    set(block_.shearEnergy, all.stored);
    // The ledger takes all of the normal force that is not elastic for viscous. This gives the rest back.
    set(block_.viscousShearForce,
        all.viscousShear + normal * (all.viscousForce + all.elasticForce - normalForce));
    set(block_.couple, couple);
    set(block_.viscousCouple, all.viscousCouple);
    set(block_.normalStiffness, all.normalStiffness);
    set(block_.normalDamping, all.normalDamping);
    // The bounds on the time step count a shear spring 1 + 2.5 times. These resist turning as much as the
    // pair does.
    const Lanes weight = (1 + 2.5 * perAlpha * perAlpha) / 3.5;
    const Lanes perLever = (2.5 / 3.5) / (contact_.smallerRadius * contact_.smallerRadius);
    set(block_.shearStiffness, all.shearStiffness * weight + all.turningStiffness * perLever);
    set(block_.shearDamping, all.shearDamping * weight + all.turningDamping * perLever);
    set(extras_.plasticForce, all.plasticForce);
    set(extras_.load, maximum(all.grip.normalForce, all.elasticForce + all.plasticForce));
    set(extras_.liquid, all.liquid);
    put(extras_.viscousShare, slot_, all.viscousShare);
    put(extras_.damage, slot_, select(has(frame(frameStatus), broken), splat(1), all.damage));
  }

  void save(Bits acts) const {
    forEachRow([&](int offset) {
      const auto kept = [&](int entry) { return select(acts, history_[offset + entry], Lanes{}); };
      storeRows([&](int lane) { return block_.history[slot_ + lane] + offset; },
                {{kept(0), kept(1), kept(2)}, kept(3)});
    });
  }

  Block& block_;
  const Composition& law_;
  Extras& extras_;
  const double* shared_;
  int slot_ = 0;
  Bits lost_{};
  Lanes overlap_{};
  Pairing<Lanes> contact_;
  Response<Lanes> response_;
  Lanes parameters_[Composition::mostNumbers], history_[Composition::mostNumbers];
  Lanes before_[responseSize + Composition::mostNumbers];
};

[[gnu::flatten]] inline void composedStage(Block& block) {
  block.extras.idle = block.extras.cracked = 0;
  ComposedLanes lanes(block);
  const Lead lead = block.upcoming.takeLead();
  for (int slot = 0; slot < block.padded; slot += width) {
    lead.fetch(slot);
    block.upcoming.fetchPairs(slot / 2, width / 2);
    lanes.respond(slot);
  }
}

}  // namespace SCREE_LANES
}  // namespace scree
