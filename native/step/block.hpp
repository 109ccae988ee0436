#pragma once

// Contacts are computed in blocks. Each stage (geometry, law, rolling, ledger, sums) is a short loop
// over a block, so square roots and divisions overlap, and a stage that is not used costs nothing.

#include <cstdint>

#include "math/vector.hpp"

namespace scree {

constexpr int blockSize = 64;

// Parameters of a pair of materials: up to three rows of four for the law, then one for rolling.
constexpr int parameterStride = 16, rollingParameters = 12;

// History of a contact, in rows of four: the law's, then the ledger's and rolling's if they are in use.
constexpr int ledgerRows = 4, rollingRows = 2, maximumHistoryRows = 2 + ledgerRows + rollingRows;

struct alignas(64) Scalars {
  double at[blockSize];
};

struct Vectors {
  Scalars x, y, z;

  [[nodiscard, gnu::always_inline]] Vector get(int slot) const {
    return {x.at[slot], y.at[slot], z.at[slot]};
  }

  [[gnu::always_inline]] void set(int slot, const Vector& value) {
    x.at[slot] = value.x;
    y.at[slot] = value.y;
    z.at[slot] = value.z;
  }
};

// The fields are those of Contact and Response in laws/contact.hpp.
struct Block {
  // Slots from `count` to `padded`, the next multiple of 8, hold harmless filler.
  int count = 0, padded = 0;
  bool againstWalls = false;
  bool detailed = false;
  bool tension = false;
  double timeStep = 0;

  uint32_t first[blockSize], second[blockSize];  // bodies; against walls, `first` is the wall
  double* history[blockSize];
  const double* sharedParameters = nullptr;  // null when the materials differ
  const double* parameters[blockSize];

  Vectors normal, velocity, spin1, spin2;
  Scalars overlap;  // negative for a contact that has just opened: it carries no force
  Scalars radius1, radius2, effectiveRadius, effectiveMass;

  Vectors force, torque1, torque2;

  // Written only when `detailed`. `shearEnergy` includes the rolling and twisting springs.
  Scalars normalForce, elasticNormalForce, normalEnergy, shearEnergy;
  Scalars normalStiffness, shearStiffness, normalDamping, shearDamping;
  Vectors viscousShearForce, couple, viscousCouple;

  // Written by the ledger's stage: energy lost in the last step (J).
  Scalars frictionLoss, viscousLoss;

  // Against walls: the middle of the overlap, at the periodic image that touches the wall.
  Vectors wallPoint;
};

}  // namespace scree
