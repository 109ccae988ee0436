#pragma once

// Asks the law about contacts that do not exist, so that no other code needs its formulas.

#include <span>

#include "step/subdomain.hpp"

namespace scree {

// Two bodies at rest, pressed together. A wall has radius 0.
struct Probe {
  unsigned material1, material2;
  double radius1, radius2;
  double effectiveMass, overlap;
  bool bonded = false;
};

// Takes up to `blockSize` probes. The block is good until the next sweep.
inline const Block& press(Subdomain& subdomain, std::span<const Probe> probes) {
  Workspace& workspace = subdomain.workspace(0);
  Block& block = workspace.block;
  block.count = static_cast<int>(probes.size());
  block.upcoming = {};
  block.detailed = true;
  block.shaped = false;
  const Materials& materials = subdomain.scene.materials;
  block.composition = materials.isComposed() ? &materials.composition : nullptr;
  const int stride = subdomain.scene.historyStride();
  block.sharedParameters = nullptr;
  for (int slot = 0; slot < block.count; ++slot) {
    const auto& [material1, material2, radius1, radius2, effectiveMass, overlap, bonded] = probes[slot];
    block.history[slot] = workspace.history + slot * stride;
    std::fill_n(block.history[slot], stride, 0.0);
    if (bonded) {
      double* frame = block.history[slot] + materials.composition.frameOffset;
      frame[frameStatus] = pendingRelaxed;
      frame[frameStrength] = 1;
    }
    Extras& extras = block.extras;
    for (Scalars* bare : {&extras.swelling1, &extras.swelling2, &extras.film1, &extras.film2})
      bare->at[slot] = 0;
    block.parameters[slot] = materials.between(material1, material2);
    block.normal.set(slot, {0, 0, 1});
    for (Vectors* still : {&block.slip, &block.spin1, &block.spin2}) still->set(slot, {});
    block.opening.at[slot] = block.twistRate.at[slot] = 0;
    block.alpha.at[slot] = 1;
    block.overlap.at[slot] = overlap;
    block.radius1.at[slot] = radius1;
    block.radius2.at[slot] = radius2;
    block.effectiveRadius.at[slot] = radius1 > 0 ? radius1 * radius2 / (radius1 + radius2) : radius2;
    block.effectiveMass.at[slot] = effectiveMass;
  }
  respond(subdomain.scene, workspace);
  return block;
}

}  // namespace scree
