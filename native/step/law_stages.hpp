#pragma once

// The vector stages that apply a law to a block, whatever shapes made it.

#include <cstddef>

#include "laws/rolling.hpp"
#include "math/lane_rows.hpp"
#include "step/block_lanes.hpp"

namespace scree {
inline namespace SCREE_LANES {

inline Contact<Lanes> contactAt(const Block& block, int slot) {
  const Lanes overlap = maximum(Lanes{}, get(block.overlap, slot));
  const Lanes radius1 = get(block.radius1, slot), radius2 = get(block.radius2, slot);
  return {.normal = get(block.normal, slot),
          .overlap = overlap,
          .radius1 = radius1,
          .radius2 = radius2,
          .arm1 = maximum(radius1 - 0.5 * overlap, Lanes{}),
          .arm2 = radius2 - 0.5 * overlap,
          .effectiveRadius = get(block.effectiveRadius, slot),
          .effectiveMass = get(block.effectiveMass, slot),
          .velocity = get(block.velocity, slot),
          .spin1 = get(block.spin1, slot),
          .spin2 = get(block.spin2, slot),
          .timeStep = block.timeStep,
          .tension = block.tension};
}

inline Row<Lanes> parametersAt(const Block& block, int slot, int offset) {
  if (const double* shared = block.sharedParameters) {
    return {splat(vectorAt(shared + offset)), splat(shared[offset + 3])};
  }
  const Rows rows = loadRows([&](int lane) { return block.parameters[slot + lane] + offset; });
  return {rows.vector, rows.scalar};
}

template <int rowCount>
struct HistoryAt {
  Row<Lanes> rows[rowCount];
  double* address[width];

  HistoryAt(const Block& block, int slot, int offset) {
    for (int lane = 0; lane < width; ++lane) address[lane] = block.history[slot + lane] + offset;
#pragma GCC unroll 4
    for (std::ptrdiff_t row = 0; row < rowCount; ++row) {
      const Rows loaded = loadRows([&](int lane) { return address[lane] + 4 * row; });
      rows[row] = {loaded.vector, loaded.scalar};
    }
  }

  void save() const {
#pragma GCC unroll 4
    for (std::ptrdiff_t row = 0; row < rowCount; ++row) {
      storeRows([&](int lane) { return address[lane] + 4 * row; }, {rows[row].vector, rows[row].scalar});
    }
  }
};

template <class Law, bool detailed>
inline void applyLaw(Block& block) {
  for (int slot = 0; slot < block.padded; slot += width) {
    const Contact<Lanes> contact = contactAt(block, slot);
    Row<Lanes> parameters[Law::parameterRows];
#pragma GCC unroll 4
    for (int row = 0; row < Law::parameterRows; ++row) parameters[row] = parametersAt(block, slot, 4 * row);
    HistoryAt<Law::historyRows> history(block, slot, 0);
    const Response<Lanes> response = Law::respond(contact, parameters, history.rows);
    history.save();

    const Bits open = get(block.overlap, slot) < 0;
    const Lanes normalForce = select(open, Lanes{}, response.normalForce);
    const LaneVector shearForce = select(open, LaneVector{}, response.shearForce);
    const LaneVector torquePerArm = cross(shearForce, contact.normal);
    put(block.force, slot, contact.normal * normalForce + shearForce);
    put(block.torque1, slot, torquePerArm * contact.arm1);
    put(block.torque2, slot, torquePerArm * contact.arm2);
    if constexpr (detailed) {
      put(block.normalForce, slot, normalForce);
      put(block.elasticNormalForce, slot, response.elasticNormalForce);
      put(block.viscousShearForce, slot, select(open, LaneVector{}, response.viscousShearForce));
      put(block.normalEnergy, slot, response.normalEnergy);
      put(block.shearEnergy, slot, select(open, Lanes{}, response.shearEnergy));
      put(block.normalStiffness, slot, response.normalStiffness);
      put(block.shearStiffness, slot, response.shearStiffness);
      put(block.normalDamping, slot, response.normalDamping);
      put(block.shearDamping, slot, response.shearDamping);
      put(block.couple, slot, LaneVector{});
      put(block.viscousCouple, slot, LaneVector{});
    }
  }
}

template <class Law>
[[gnu::flatten]] void lawStage(Block& block) {
  static_assert(4 * Law::parameterRows <= rollingParameters);
  static_assert(Law::historyRows + ledgerRows + rollingRows <= maximumHistoryRows);
  if (block.detailed) {
    applyLaw<Law, true>(block);
  } else {
    applyLaw<Law, false>(block);
  }
}

[[gnu::flatten]] inline void rollingStage(Block& block, int historyOffset) {
  for (int slot = 0; slot < block.padded; slot += width) {
    HistoryAt<rollingRows> history(block, slot, historyOffset);
    const Couple<Lanes> couple = resistRolling(contactAt(block, slot), get(block.normalForce, slot),
                                               get(block.shearStiffness, slot), get(block.shearDamping, slot),
                                               parametersAt(block, slot, rollingParameters), history.rows);
    history.save();
    put(block.couple, slot, couple.total);
    put(block.viscousCouple, slot, couple.viscous);
    put(block.torque1, slot, get(block.torque1, slot) - couple.total);
    put(block.torque2, slot, get(block.torque2, slot) + couple.total);
    put(block.shearEnergy, slot, get(block.shearEnergy, slot) + couple.energy);
  }
}

// Leapfrog changes the kinetic energy by exactly the trapezoidal work of the forces, so the ledger
// integrates in the same way, keeping the last step's forces. Friction is the work done on the shear,
// rolling and twisting elements that their springs did not store.
[[gnu::flatten]] inline void ledgerStage(Block& block, int historyOffset) {
  for (int slot = 0; slot < block.padded; slot += width) {
    const Contact<Lanes> contact = contactAt(block, slot);
    const Lanes normalForce = get(block.normalForce, slot), energy = get(block.shearEnergy, slot);
    const LaneVector viscousShear = get(block.viscousShearForce, slot);
    const LaneVector viscous =
        contact.normal * (normalForce - get(block.elasticNormalForce, slot)) + viscousShear;
    const LaneVector frictional = get(block.force, slot) - contact.normal * normalForce - viscousShear;
    const LaneVector viscousCouple = get(block.viscousCouple, slot);
    const LaneVector frictionalCouple = get(block.couple, slot) - viscousCouple;

    HistoryAt<ledgerRows> history(block, slot, historyOffset);
    Row<Lanes>* last = history.rows;
    const LaneVector shift = contact.pointVelocity() * (-0.5 * block.timeStep);
    const LaneVector turn = (contact.spin2 - contact.spin1) * (-0.5 * block.timeStep);
    put(block.viscousLoss, slot,
        dot(last[0].vector + viscous, shift) + dot(last[1].vector + viscousCouple, turn));
    put(block.frictionLoss, slot,
        dot(last[2].vector + frictional, shift) + dot(last[3].vector + frictionalCouple, turn) -
            (energy - last[0].scalar));
    last[0] = {viscous, energy};
    last[1].vector = viscousCouple;
    last[2].vector = frictional;
    last[3].vector = frictionalCouple;
    history.save();
  }
}

}  // namespace SCREE_LANES
}  // namespace scree
