#include "step/composed_sweep.hpp"

#include "laws/part.hpp"
#include "math/parallel.hpp"
#include "step/ledger.hpp"

namespace scree {
namespace {

const double* parametersAt(const Block& block, int slot) {
  return block.sharedParameters ? block.sharedParameters : block.parameters[slot];
}

// The shear spring of a plain law becomes a stretch and the stiffness that it was made at.
void convertPlain(LawKind law, double* history) {
  constexpr double tiny = 0x1p-100;
  if (history[0] == 0 && history[1] == 0 && history[2] == 0) return;
  if (law == LawKind::springDashpot) history[3] = history[3] > 0 ? -1 / tiny : 1 / tiny;
  if (law != LawKind::cundallStrack) return;
  writeVector(history, vectorAt(history) * (-1 / tiny));
  history[3] = tiny;
}

void forgetParts(const Composition& law, uint32_t dropped, double* history) {
  double* frame = history + law.frameOffset;
  for (const Stage& stage : std::span(law.stages, law.stageCount)) {
    if (((dropped >> stage.bit) & 1U) == 0) continue;
    std::fill_n(history + stage.historyOffset, stage.kernel.history, 0.0);
    const double status = frame[frameStatus];
    if ((stage.scope == Scope::bond && status > 0 && status < double{jointed}) ||
        (stage.scope == Scope::joint && status == double{jointed}))
      frame[frameStatus] = frame[frameRest] = 0;
  }
}

const Stage* findStage(const Composition& law, uint32_t bits, Scope scope) {
  for (const Stage& stage : std::span(law.stages, law.stageCount)) {
    if (stage.scope == scope && ((bits >> stage.bit) & 1U) != 0) return &stage;
  }
  return nullptr;
}

void layJoint(const Scene& scene, Block& block, int slot, const Stage& joint) {
  double *history = block.history[slot], *frame = history + scene.materials.composition.frameOffset;
  const double status = frame[frameStatus];
  const bool bonded = status < 0 || status == double{intact};
  if (status == double{jointed} || (status == 0 && block.overlap.at[slot] < 0)) return;
  const Buffer<Origin>& origins = scene.bodies.origin;
  const auto normal =
      scene.joints.between(origins[block.ends[slot].first()], origins[block.ends[slot].second()]);
  if (!normal) return;
  double* own = history + joint.historyOffset;
  std::fill_n(own, joint.kernel.history, 0.0);
  std::fill_n(history, 4, 0.0);
  writeVector(own, *normal);
  own[3] = bonded && parametersAt(block, slot)[jointBonds] > 0 ? 1 : 0;
  if (bonded && own[3] == 0) block.extras.laid |= uint64_t{1} << slot;
  frame[frameStatus] = jointed;
  frame[frameRest] = block.overlap.at[slot];
}

void adopt(const Scene& scene, Block& block, int slot) {
  const Composition& law = scene.materials.composition;
  double *history = block.history[slot], *frame = history + law.frameOffset;
  const auto bits = static_cast<uint32_t>(parametersAt(block, slot)[stageBits]);
  const bool isNew = frame[frameKey] == 0;
  if (isNew) convertPlain(scene.setup.law, history);
  forgetParts(law, static_cast<uint32_t>(static_cast<uint64_t>(frame[frameKey])) & ~bits, history);
  if (frame[frameStatus] < 0 && !findStage(law, bits, Scope::bond)) frame[frameStatus] = 0;
  // What the script put into such a contact, or took out, is no loss.
  if (!isNew || scene.clock.step() == 0 ||
      block.overlap.at[slot] > 2 * std::abs(block.opening.at[slot]) * scene.clock.lastStep())
    block.extras.edited |= uint64_t{1} << slot;
  const Stage* joint = findStage(law, bits, Scope::joint);
  if (joint && !block.againstWalls && !block.shaped && !scene.bodies.origin.empty())
    layJoint(scene, block, slot, *joint);
}

void readCoats(const Scene& scene, Block& block) {
  Extras& extras = block.extras;
  for (int slot = 0; slot < block.count; ++slot) {
    const uint32_t first = block.ends[slot].first(), second = block.ends[slot].second();
    extras.swelling1.at[slot] = block.againstWalls ? 0 : scene.bodies.coat[first].swelling;
    extras.film1.at[slot] = block.againstWalls ? 0 : scene.filmOf(first);
    extras.swelling2.at[slot] = scene.bodies.coat[second].swelling;
    extras.film2.at[slot] = scene.filmOf(second);
  }
}

Crack crackAt(const Scene& scene, const Block& block, int slot, double mode) {
  const Composition& law = scene.materials.composition;
  const Extras& extras = block.extras;
  const uint32_t first = block.ends[slot].first(), second = block.ends[slot].second();
  const Vector branch = block.normal.get(slot);
  Vector normal = branch;
  const bool onJoint = extras.status.at[slot] == double{jointed};
  const Stage* joint =
      findStage(law, static_cast<uint32_t>(parametersAt(block, slot)[stageBits]), Scope::joint);
  if (onJoint && joint && !block.isOpen(slot)) normal = vectorAt(block.history[slot] + joint->historyOffset);
  const Vector point =
      scene.bodies.place[second].position - branch * (block.radius2.at[slot] / block.alpha.at[slot]);
  return {static_cast<double>(scene.clock.step()),
          scene.clock.time(),
          static_cast<double>(block.againstWalls ? first : scene.bodies.id[first]),
          static_cast<double>(scene.bodies.id[second]),
          block.againstWalls ? 1.0 : 0.0,
          mode,
          onJoint ? 1.0 : 0.0,
          scene.cell.intoCell(point),
          normal,
          extras.crackArea.at[slot],
          extras.crackEnergy.at[slot],
          extras.restLength.at[slot] * (onJoint ? dot(branch, normal) : 1)};
}

}  // namespace

void prepareComposed(const Scene& scene, Block& block) {
  const Composition& law = scene.materials.composition;
  block.extras.laid = block.extras.edited = 0;
  for (int slot = 0; slot < block.count; ++slot) {
    const double key = parametersAt(block, slot)[stageBits] + law.keyOffset();
    if (block.history[slot][law.frameOffset + frameKey] != key) adopt(scene, block, slot);
  }
  if (law.coated) readCoats(scene, block);
}

void settleLosses(const Scene& scene, Block& block) {
  const Composition& law = scene.materials.composition;
  Extras& extras = block.extras;
  for (int slot = 0; slot < block.count; ++slot) {
    double &friction = block.frictionLoss.at[slot], &work = extras.swellingWork.at[slot];
    work = 0;
    if (law.coated) {
      // The ledger's second row has room for the last swelling.
      double& last = block.history[slot][law.ledgerOffset + 7];
      const double swelling = extras.swelling1.at[slot] + extras.swelling2.at[slot];
      const double gain = std::min(swelling - last, std::max(swelling + block.overlap.at[slot], 0.0));
      work = (block.elasticNormalForce.at[slot] + extras.plasticForce.at[slot]) * gain;
      friction += extras.plasticForce.at[slot] * gain;
      last = swelling;
    }
    if ((extras.edited >> slot) & 1U) friction = 0;
    const double viscous = friction * extras.viscousShare.at[slot];
    block.viscousLoss.at[slot] += viscous;
    friction -= viscous;
  }
}

void recordComposed(Scene& scene, const Share& share, const Block& block, std::vector<Crack>& cracks) {
  const Extras& extras = block.extras;
  for (uint64_t left = (extras.cracked | extras.laid) & block.filled(); left != 0; left &= left - 1) {
    const int slot = std::countr_zero(left);
    const double mode = ((extras.laid >> slot) & 1U) ? double{jointLaid} : extras.crack.at[slot];
    if (counts(scene.bodies, share, block, slot)) cracks.push_back(crackAt(scene, block, slot, mode));
  }
  if (!scene.materials.composition.coated) return;
  const auto add = [&](uint32_t body, double cap, double film) {
    if ((cap == 0 && film == 0) || !share.owns(body) || !isOwn(scene.bodies.motion[body])) return;
    // Terms are rounded to a power of two that follows from the sphere, so that their sum is the same in any
    // order.
    const double scale = std::bit_cast<double>(
        std::bit_cast<uint64_t>(volumeOf(scene.bodies.place[body].radius)) & exponentBits);
    Coat& coat = scene.bodies.coat[body];
    coat.caps += (cap + 6 * scale) - 6 * scale;
    coat.gained += (film + 6 * scale) - 6 * scale;
  };
  for (int slot = 0; slot < block.count; ++slot) {
    if (!block.againstWalls) add(block.ends[slot].first(), extras.cap1.at[slot], extras.filmGain1.at[slot]);
    add(block.ends[slot].second(), extras.cap2.at[slot], extras.filmGain2.at[slot]);
  }
}

void settleCoats(Scene& scene, int threads) {
  Bodies& bodies = scene.bodies;
  const double most = scene.materials.composition.mostSwelling;
  inShares(threads, bodies.size(), [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      if (!isOwn(bodies.motion[body])) continue;
      Coat& coat = bodies.coat[body];
      // Newton's method on (1 + strain)^3 = 1 + caps / volume.
      const double radius = bodies.place[body].radius, wanted = std::min(coat.caps / volumeOf(radius), 3.0);
      double strain = wanted / 3;
      for (int round = 0; round < 5 && wanted > 0; ++round)
        strain -= (strain * (3 + strain * (3 + strain)) - wanted) / (3 * (1 + strain) * (1 + strain));
      coat = {radius * std::min(strain, most), coat.film + coat.gained, 0, 0};
    }
  });
}

}  // namespace scree
