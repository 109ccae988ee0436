#pragma once

// The vector stages that apply a law to a block, whatever shapes made it.

#include <cstddef>

#include "laws/rolling.hpp"
#include "math/lane_rows.hpp"
#include "step/block_lanes.hpp"

namespace scree {
inline namespace SCREE_LANES {

inline Contact<Lanes> contactAt(const Block& block, int slot) {
  return {.normal = get(block.normal, slot),
          .overlap = maximum(Lanes{}, get(block.overlap, slot)),
          .radius1 = get(block.radius1, slot),
          .radius2 = get(block.radius2, slot),
          .effectiveRadius = get(block.effectiveRadius, slot),
          .effectiveMass = get(block.effectiveMass, slot),
          .alpha = get(block.alpha, slot),
          .opening = get(block.opening, slot),
          .slip = get(block.slip, slot),
          .twistRate = get(block.twistRate, slot),
          .spin1 = get(block.spin1, slot),
          .spin2 = get(block.spin2, slot),
          .timeStep = block.timeStep,
          .tension = block.tension};
}

inline Grip<Lanes> gripAt(const Block& block, int slot) {
  return {get(block.normalForce, slot), get(block.shearStiffness, slot), get(block.shearDamping, slot)};
}

template <int rowCount>
struct HistoryAt {
  Row<Lanes> rows[rowCount];
  double* const* address;
  std::ptrdiff_t offset;

  HistoryAt(const Block& block, int slot, int start) : address(block.history + slot), offset(start) {
#pragma GCC unroll 4
    for (std::ptrdiff_t row = 0; row < rowCount; ++row) {
      const Rows loaded = loadRows([&](int lane) { return address[lane] + offset + 4 * row; });
      rows[row] = {loaded.vector, loaded.scalar};
    }
  }

  void save() const {
#pragma GCC unroll 4
    for (std::ptrdiff_t row = 0; row < rowCount; ++row) {
      storeRows([&](int lane) { return address[lane] + offset + 4 * row; },
                {rows[row].vector, rows[row].scalar});
    }
  }
};

template <int rowCount>
struct ParametersAt {
  Row<Lanes> rows[rowCount];

  template <bool shared>
  void read(const Block& block, int slot, int offset) {
#pragma GCC unroll 4
    for (int row = 0; row < rowCount; ++row, offset += 4) {
      if constexpr (shared) {
        rows[row] = {splat(vectorAt(block.sharedParameters + offset)),
                     splat(block.sharedParameters[offset + 3])};
      } else {
        const Rows loaded = loadRows([&](int lane) { return block.parameters[slot + lane] + offset; });
        rows[row] = {loaded.vector, loaded.scalar};
      }
    }
  }
};

template <class Law, bool detailed, bool shared>
inline void applyLaw(Block& block) {
  const int padded = block.padded;
  ParametersAt<Law::parameterRows> parameters;
  if constexpr (shared) parameters.template read<true>(block, 0, 0);
  Lead lead = block.upcoming.takeLead();
  for (int slot = 0; slot < padded; slot += width) {
    lead.fetch(slot);
    if constexpr (!shared) parameters.template read<false>(block, slot, 0);
    const Pressure<Lanes> pressure = Law::press(contactAt(block, slot), parameters.rows);
    put(block.normalForce, slot, select(get(block.overlap, slot) < 0, Lanes{}, pressure.force));
    put(block.shearStiffness, slot, pressure.shearStiffness);
    put(block.shearDamping, slot, pressure.shearDamping);
    if constexpr (detailed) {
      put(block.elasticNormalForce, slot, pressure.elasticForce);
      put(block.normalEnergy, slot, pressure.energy);
      put(block.normalStiffness, slot, pressure.normalStiffness);
      put(block.normalDamping, slot, pressure.normalDamping);
    }
  }
  lead = block.upcoming.takeLead();
  for (int slot = 0; slot < padded; slot += width) {
    lead.fetch(slot);
    if constexpr (!shared) parameters.template read<false>(block, slot, 0);
    const Contact<Lanes> contact = contactAt(block, slot);
    block.upcoming.fetchPairs(slot / 2, width / 2);
    const Grip<Lanes> grip = gripAt(block, slot);
    HistoryAt<Law::historyRows> history(block, slot, 0);
    const Shear<Lanes> shear = Law::shear(contact, grip, parameters.rows, history.rows);
    history.save();

    // A contact that has opened has no normal force, and so friction has cut its shear to nothing.
    put(block.force, slot, contact.normal * grip.normalForce + shear.force);
    put(block.torque1, slot, shear.torque1);
    put(block.torque2, slot, shear.torque2);
    if constexpr (detailed) {
      put(block.viscousShearForce, slot, shear.viscousForce);
      put(block.shearEnergy, slot, shear.energy);
      put(block.couple, slot, LaneVector{});
      put(block.viscousCouple, slot, LaneVector{});
    }
  }
}

template <class Law>
[[gnu::flatten]] void lawStage(Block& block) {
  static_assert(4 * Law::parameterRows <= rollingParameters);
  if (block.sharedParameters) {
    block.detailed ? applyLaw<Law, true, true>(block) : applyLaw<Law, false, true>(block);
  } else {
    block.detailed ? applyLaw<Law, true, false>(block) : applyLaw<Law, false, false>(block);
  }
}

[[gnu::flatten]] inline void rollingStage(Block& block, int historyOffset) {
  for (int slot = 0; slot < block.padded; slot += width) {
    HistoryAt<rollingRows> history(block, slot, historyOffset);
    ParametersAt<1> parameters;
    block.sharedParameters ? parameters.read<true>(block, slot, rollingParameters)
                           : parameters.read<false>(block, slot, rollingParameters);
    const Couple<Lanes> couple =
        resistRolling(contactAt(block, slot), gripAt(block, slot), parameters.rows[0], history.rows);
    history.save();
    put(block.couple, slot, couple.total);
    put(block.viscousCouple, slot, couple.viscous);
    put(block.torque1, slot, get(block.torque1, slot) - couple.total);
    put(block.torque2, slot, get(block.torque2, slot) + couple.total);
    put(block.shearEnergy, slot, get(block.shearEnergy, slot) + couple.energy);
  }
}

// Of body 2 relative to body 1, where the force acts.
inline LaneVector pointVelocity(const Contact<Lanes>& contact, const Block& block) {
  const LaneVector velocity = contact.slip * (1 / contact.alpha) + contact.normal * contact.opening;
  if (!block.midpoint || block.againstWalls) return velocity;
  // The middle of the overlap lies this much nearer to body 2.
  const Lanes offset = contact.radius1 - 0.5 * contact.overlap - contact.radius1 / contact.alpha;
  return velocity + cross(contact.spin2 - contact.spin1, contact.normal) * offset;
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
    const LaneVector shift = pointVelocity(contact, block) * (-0.5 * block.timeStep);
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
