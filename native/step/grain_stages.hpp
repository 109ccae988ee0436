#pragma once

// The vector stages of bodies that are no spheres: before and after the law, and their rotation.

#include "math/lane_rows.hpp"
#include "step/block_lanes.hpp"
#include "step/leapfrog.hpp"

namespace scree {
inline namespace SCREE_LANES {

// From `arm`, `branch`, the normal and the radii, for rigid bodies. `effectiveMass` comes in as a factor.
[[gnu::flatten]] inline void leverKinematics(const BodyView& bodies, Block& block) {
  for (int slot = 0; slot < block.padded; slot += width) {
    const auto firstOf = [&](int lane) { return &block.ends[slot + lane].firstIn(bodies.motion); };
    const auto secondOf = [&](int lane) { return &block.ends[slot + lane].secondIn(bodies.motion); };
    const Rows first = loadRows([&](int lane) { return &firstOf(lane)->velocity.x; });
    const LaneVector spin1 = loadRows([&](int lane) { return &firstOf(lane)->spin.x; }).vector;
    const Rows second = loadRows([&](int lane) { return &secondOf(lane)->velocity.x; });
    const LaneVector spin2 = loadRows([&](int lane) { return &secondOf(lane)->spin.x; }).vector;
    const LaneVector normal = get(block.normal, slot), arm = get(block.arm, slot),
                     branch = get(block.branch, slot);
    LaneVector velocity = (second.vector + cross(spin2, arm)) - (first.vector + cross(spin1, arm + branch));
    if (bodies.flow) velocity = velocity + bodies.flow->apply(branch);
    const Lanes opening = dot(velocity, normal), radius1 = get(block.radius1, slot),
                radius2 = get(block.radius2, slot);
    // As between spheres, a pinned body is infinitely heavy, unless both are.
    const Lanes mobility = maximum(first.scalar, Lanes{}) + maximum(second.scalar, Lanes{});
    put(block.effectiveMass, slot,
        get(block.effectiveMass, slot) / select(mobility > 0, mobility, -(first.scalar + second.scalar)));
    put(block.effectiveRadius, slot, radius1 * radius2 / (radius1 + radius2));
    put(block.opening, slot, opening);
    put(block.slip, slot, velocity - normal * opening);
    put(block.twistRate, slot, 0.5 * dot(spin1 + spin2, normal));
    put(block.spin1, slot, spin1);
    put(block.spin2, slot, spin2);
    put(block.lever1, slot, arm + branch);
    put(block.lever2, slot, arm);
  }
}

[[gnu::flatten]] inline void leverLoads(Block& block) {
  for (int slot = 0; slot < block.padded; slot += width) {
    const Lanes weight = get(block.weight, slot);
    const LaneVector force = get(block.force, slot) * weight;
    LaneVector couple{};
    // A weight that changes with the tilt does work too.
    if (block.detailed)
      couple = get(block.couple, slot) * weight - get(block.leaning, slot) * get(block.normalEnergy, slot);
    put(block.force, slot, force);
    put(block.couple, slot, couple);
    put(block.torque1, slot, cross(force, get(block.lever1, slot)) - couple);
    put(block.torque2, slot, cross(get(block.lever2, slot), force) + couple);
  }
}

// Eight or fewer bodies of a Turning.
struct TurningLanes {
  LaneVector axis, diagonal, across;
  Lanes scalar;

  TurningLanes(const Turning& turning, int slot)
      : axis(get(turning.axis, slot)),
        diagonal(get(turning.diagonal, slot)),
        across(get(turning.across, slot)),
        scalar(get(turning.scalar, slot)) {}

  // Out of the body's frame, or with -1 into it.
  [[nodiscard]] LaneVector turn(const LaneVector& a, double sense) const {
    const LaneVector twice = cross(axis, a) * 2.0;
    return a + twice * (scalar * sense) + cross(axis, twice);
  }

  [[nodiscard]] LaneVector spinOf(const LaneVector& own) const {
    return {diagonal.x * own.x + across.z * own.y + across.y * own.z,
            across.z * own.x + diagonal.y * own.y + across.x * own.z,
            across.y * own.x + across.x * own.y + diagonal.z * own.z};
  }
};

// Adds the torque to the momentum, after Cundall's damping as for spheres.
[[gnu::flatten]] inline void kickTurning(Turning& turning, const Integration& step) {
  for (int slot = 0; slot < turning.count; slot += width) {
    LaneVector torque = get(turning.torque, slot);
    if (step.damping != 0) {
      const TurningLanes body(turning, slot);
      const LaneVector spin =
          get(turning.spin, slot) + body.turn(body.spinOf(body.turn(torque, -1)), 1) * (step.kick / 2);
      for (int axis = 0; axis < 3; ++axis) {
        const Lanes power = torque[axis] * spin[axis];
        torque[axis] *=
            select(power > 0, splat(1 - step.damping), select(power < 0, splat(1 + step.damping), splat(1)));
      }
      put(turning.torque, slot, torque);
    }
    put(turning.momentum, slot, get(turning.momentum, slot) + torque * step.kick);
  }
}

// See grains/turning.hpp. The method of third order is that of Shu and Osher (1988).
[[gnu::flatten]] inline void driftTurning(Turning& turning, const Integration& step) {
  for (int slot = 0; slot < turning.count; slot += width) {
    const TurningLanes body(turning, slot);
    const Bits blocked = bitsOf(get(turning.blocked, slot) + 0x1p52) & 7;
    const Lanes time = select(blocked == 0, splat(step.drift / 2), Lanes{});
    const auto change = [&](const LaneVector& own) { return cross(own, body.spinOf(own)) * time; };
    const LaneVector momentum = body.turn(get(turning.momentum, slot), -1);
    const LaneVector first = change(momentum), second = change(momentum + first),
                     third = change(momentum + (first + second) * 0.25);
    LaneVector spin = body.turn(body.spinOf(momentum + (first + second + third * 4.0) * (1.0 / 6)), 1);
    const LaneVector before = get(turning.spin, slot);
    for (int axis = 0; axis < 3; ++axis)
      spin[axis] = select((blocked & (1 << axis)) != 0, before[axis], spin[axis]);
    const Rows turned = turn({body.axis, body.scalar}, spin, step.drift);
    put(turning.spin, slot, spin);
    put(turning.axis, slot, turned.vector);
    put(turning.scalar, slot, turned.scalar);
  }
}

}  // namespace SCREE_LANES
}  // namespace scree
