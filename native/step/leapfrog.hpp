#pragma once

// One leapfrog step of a run of spheres: v += a dt, then x += v dt, and the same for rotation.
// In a cell that deforms with the velocity gradient L, v is relative to the flow L x, and the equations are
// dv/dt = a - L v and dx/dt = v + L x (SLLOD; Evans and Morriss 1984). In simple shear they are Newton's.
// Kicks and moves work on whole rows, one sphere at a time; orientations work across lanes.

#include "math/lane_rows.hpp"
#include "step/kernels.hpp"

namespace scree {
inline namespace SCREE_LANES {

// For three bits that block x, y and z: all ones where a row may change. A fourth bit blocks all, so that the
// spin of a shaped body is left alone.
alignas(32) inline constexpr int64_t freeEntries[16][4] = {{-1, -1, -1, 0}, {0, -1, -1, 0}, {-1, 0, -1, 0},
                                                           {0, 0, -1, 0},   {-1, -1, 0, 0}, {0, -1, 0, 0},
                                                           {-1, 0, 0, 0},   {0, 0, 0, 0}};

// Returns a sum of forces or torques, and empties it.
inline Row4 takeSum(double* row) {
  const Row4 offset = Row4::all(row[3]), sum = Row4::at(row) - offset;
  offset.storeAt(row);
  return sum;
}

// Cundall's damping scales each component of the acceleration, gravity included, by
// 1 - damping sign(a v), with v taken at the whole step (Smilauer and Chareyre 2015).
template <bool damped>
inline Row4 kick(double* row, Row4 acceleration, unsigned blocked, const Integration& step) {
  const Row4 velocity = Row4::at(row);
  if constexpr (damped) {
    const Row4 power = acceleration * (velocity + acceleration * Row4::all(0.5 * step.kick));
    const Row4 none{}, damping = Row4::all(step.damping);
    acceleration = acceleration * (Row4::all(1) - damping.where(none < power) + damping.where(power < none));
  }
  const Row4 kicked = velocity + (acceleration * Row4::all(step.kick)).where(Row4::at(freeEntries[blocked]));
  kicked.storeAt(row);
  return kicked;
}

struct RowPace {
  Row4 lower, upper;
};

// A matrix that multiplies rows.
struct RowMatrix {
  Row4 x, y, z;

  explicit RowMatrix(const Matrix& matrix)
      : x(Row4::of(matrix.x, 0)), y(Row4::of(matrix.y, 0)), z(Row4::of(matrix.z, 0)) {}

  [[nodiscard]] Row4 apply(const double* row) const {
    return x * Row4::all(row[0]) + y * Row4::all(row[1]) + z * Row4::all(row[2]);
  }
};

// Returns whether all the new positions are finite and, if the cell is not skewed, within it.
template <bool damped, bool deforming, class BodyAt>
inline bool translate(const BodyView& bodies, const Integration& step, BodyAt bodyAt, uint64_t skipped,
                      size_t begin, size_t end, RowPace& pace) {
  const auto floorOf = [](double period) { return period < __builtin_inf() ? 0 : -__DBL_MAX__; };
  const Vector& period = step.cell->period;
  const Row4 floor = Row4::of({floorOf(period.x), floorOf(period.y), floorOf(period.z)}, 0);
  const Row4 ceiling = Row4::of(period, __builtin_inf());
  const Row4 gravity = Row4::of(step.gravity, 0), drift = Row4::of({step.drift, step.drift, step.drift}, 0);
  const RowMatrix increment(deforming ? *step.increment : Matrix{});
  Row4 inside = floor < ceiling;
  for (size_t index = begin; index < end; ++index) {
    const size_t body = bodyAt(index);
    Place& place = bodies.place[body];
    Motion& motion = bodies.motion[body];
    __builtin_prefetch(bodies.orientation + body + (skipped ? blockSize : 0));
    if (motion.tag & skipped) continue;
    Row4 force = takeSum(&bodies.load[body].force.x), torque = takeSum(&bodies.load[body].torque.x);
    if (bodies.applied) {
      force = force + Row4::at(&bodies.applied[body].force.x);
      torque = torque + Row4::at(&bodies.applied[body].torque.x);
    }
    if (bodies.coupled) {
      force = force + Row4::at(&bodies.coupled[body].force.x);
      torque = torque + Row4::at(&bodies.coupled[body].torque.x);
    }
    if (bodies.immersed) {
      force = force + Row4::at(&bodies.immersed[body].force.x);
      torque = torque + Row4::at(&bodies.immersed[body].torque.x);
    }
    const unsigned blocked = motion.tag >> blockedShift;
    const double inverseMass = __builtin_fabs(motion.inverseMass);
    const double inverseInertia = 2.5 * inverseMass / (place.radius * place.radius);
    if constexpr (deforming) {
      const Row4 lag =
          (increment.apply(&motion.velocity.x) + Row4::at(&motion.velocity.x) * Row4::all(step.drag))
              .where(Row4::at(freeEntries[blocked & 7]));
      (Row4::at(&motion.velocity.x) - lag).storeAt(&motion.velocity.x);
    }
    const Row4 velocity =
        kick<damped>(&motion.velocity.x, force * Row4::all(inverseMass) + gravity, blocked & 7, step);
    kick<damped>(&motion.spin.x, torque * Row4::all(inverseInertia), (blocked >> 3) & 15, step);
    Row4 shift = velocity * drift;
    if constexpr (deforming) {
      double midway[4];
      (Row4::at(&place.position.x) + shift * Row4::all(0.5)).storeAt(midway);
      shift = shift + increment.apply(midway);
    }
    const Row4 position = Row4::at(&place.position.x) + shift;
    position.storeAt(&place.position.x);
    inside = inside.where(floor <= position).where(position < ceiling);
    pace = {minimum(pace.lower, velocity), maximum(pace.upper, velocity)};
  }
  return inside.isAllSet();
}

// Brings a coordinate back into [0, period). False if one period is not enough, or it is not finite.
inline bool wrap(double& position, double period) {
  if (period == __builtin_inf()) return position - position == 0;
  if (position < 0) position += period;
  if (position >= period) position -= period;
  return position >= 0 && position < period;
}

inline bool wrap(Vector& position, const Cell& cell) {
  bool sound = true;
  for (int axis = 0; axis < 3 && !cell.skewed; ++axis)
    sound = wrap(position[axis], cell.period[axis]) && sound;
  if (!cell.skewed) return sound;
  const Vector whole = cell.fractions.apply(position);
  for (int axis = 0; axis < 3; ++axis) {
    if (whole[axis] < 0 || whole[axis] >= 1)
      position = position - cell.edges[axis] * __builtin_floor(whole[axis]);
  }
  return dot(position, position) < __builtin_inf();
}

// A quaternion turns by spin * dt in three stages. The turn is (1, tan(angle / 2) axis), by its series.
inline LaneVector tangentOf(const LaneVector& spin, double timeStep) {
  const LaneVector half = spin * (0.5 * timeStep);
  const Lanes squared = dot(half, half);
  return half * (1 + squared * (1.0 / 3 + squared * (2.0 / 15)));
}

inline Rows compounded(const Rows& orientation, const LaneVector& tangent) {
  return {orientation.vector + tangent * orientation.scalar + cross(tangent, orientation.vector),
          orientation.scalar - dot(tangent, orientation.vector)};
}

// 1 / sqrt(1 + excess), by its series wherever that is exact to the last bit.
inline Lanes inverseNormOf(const Rows& quaternion) {
  const Lanes excess = dot(quaternion.vector, quaternion.vector) + quaternion.scalar * quaternion.scalar - 1;
  const Lanes inverse = 1 - excess * (0.5 - excess * (0.375 - excess * 0.3125));
  return any(excess > 1e-4) ? select(excess > 1e-4, 1 / squareRoot(1 + excess), inverse) : inverse;
}

inline Rows turn(const Rows& orientation, const LaneVector& spin, double timeStep) {
  const Rows turned = compounded(orientation, tangentOf(spin, timeStep));
  const Lanes inverse = inverseNormOf(turned);
  return {turned.vector * inverse, turned.scalar * inverse};
}

// The same for a block of bodies, with a short loop for each stage, so that its rounds overlap. Returns 0, or
// NaN in a lane that is not finite. Lanes that share a body store the same values twice.
template <class BodyOf>
inline Lanes rotate(const BodyView& bodies, double timeStep, uint64_t skipped, int count, BodyOf bodyOf) {
  Rows turned[blockSize / width];
  Lanes inverses[blockSize / width];
  const int groups = (count + width - 1) / width;
  const auto orientationsOf = [&](int group) {
    return [&, group](int lane) { return &bodies.orientation[bodyOf(group * width + lane)].axis.x; };
  };
  for (int group = 0; group < groups; ++group) {
    const Rows spin = loadRows([&](int lane) { return &bodies.motion[bodyOf(group * width + lane)].spin.x; });
    turned[group] = {tangentOf(spin.vector, timeStep), spin.scalar};
  }
  Bits stays[blockSize / width];
  for (int group = 0; group < groups; ++group) {
    const auto [tangent, tag] = turned[group];
    const Rows before = loadRows(orientationsOf(group));
    stays[group] = (bitsOf(tag) & static_cast<int64_t>(skipped | shapedBit)) != 0;
    const Rows after = compounded(before, tangent);
    turned[group] = {select(stays[group], before.vector, after.vector),
                     select(stays[group], before.scalar, after.scalar)};
  }
  for (int group = 0; group < groups; ++group)
    inverses[group] = select(stays[group], splat(1), inverseNormOf(turned[group]));
  Lanes lost{};
  for (int group = 0; group < groups; ++group) {
    const Rows orientation{turned[group].vector * inverses[group], turned[group].scalar * inverses[group]};
    storeRows(orientationsOf(group), orientation);
    lost += orientation.scalar * 0;
  }
  return lost;
}

// Moves the bodies `bodyAt(index)` for each index of the range, but not those with a `skipped` bit in their
// tag.
template <class BodyAt>
inline void advance(const BodyView& view, const Integration& settings, Range range, BodyAt bodyAt,
                    uint64_t skipped, Pace& pace) {
  const BodyView bodies = view;
  const Integration step = settings;
  RowPace bounds{Row4::of(pace.lower, 0), Row4::of(pace.upper, 0)};
  Lanes lost{};
  for (size_t begin = range.begin; begin < range.end; begin += blockSize) {
    const size_t end = begin + blockSize < range.end ? begin + blockSize : range.end;
    const auto move = [&]<bool damped>() {
      return step.increment ? translate<damped, true>(bodies, step, bodyAt, skipped, begin, end, bounds)
                            : translate<damped, false>(bodies, step, bodyAt, skipped, begin, end, bounds);
    };
    const bool inside =
        step.damping != 0 ? move.template operator()<true>() : move.template operator()<false>();
    for (size_t index = begin; index < end && (!inside || step.cell->skewed); ++index) {
      const size_t body = bodyAt(index);
      if ((bodies.motion[body].tag & skipped) == 0)
        pace.lost |= !wrap(bodies.place[body].position, *step.cell);
    }
    const auto count = static_cast<int>(end - begin);
    if (count % width == 0) {
      lost += rotate(bodies, step.drift, skipped, count, [&](int slot) { return bodyAt(begin + slot); });
    } else {
      lost += rotate(bodies, step.drift, skipped, count,
                     [&](int slot) { return bodyAt(begin + (slot < count ? slot : count - 1)); });
    }
  }
  pace.lower = bounds.lower.vector();
  pace.upper = bounds.upper.vector();
  pace.lost |= any(lost != 0);
}

[[gnu::flatten]] inline void integrate(const BodyView& bodies, const Integration& step, Movers movers,
                                       Pace& pace) {
  if (const uint32_t* listed = movers.listed) {
    advance(
        bodies, step, movers.range, [listed](size_t index) -> size_t { return listed[index]; }, 0, pace);
  } else {
    advance(
        bodies, step, movers.range, [](size_t index) { return index; }, roleBits, pace);
  }
}

}  // namespace SCREE_LANES
}  // namespace scree
