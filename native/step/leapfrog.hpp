#pragma once

// One leapfrog step of a run of spheres: v += a dt, then x += v dt, and the same for rotation.

#include "step/pair_stages.hpp"

namespace scree {
inline namespace SCREE_LANES {

// The new velocity along one degree of freedom. Cundall's damping scales the acceleration, gravity
// included, by 1 - damping sign(a v), with v taken at the whole step (Smilauer and Chareyre 2015).
inline Lanes kick(Lanes velocity, Lanes acceleration, Bits tag, int freedom, const Integration& step) {
  if (step.damping != 0) {
    const Lanes power = acceleration * (velocity + acceleration * (0.5 * step.kick));
    acceleration *=
        select(power > 0, splat(1 - step.damping), select(power < 0, splat(1 + step.damping), splat(1)));
  }
  const Bits blocked = (tag & (int64_t{1} << (blockedShift + freedom))) != 0;
  return select(blocked, velocity, velocity + acceleration * step.kick);
}

inline LaneVector kick(const LaneVector& velocity, const LaneVector& acceleration, Bits tag, int freedom,
                       const Integration& step) {
  return {kick(velocity.x, acceleration.x, tag, freedom, step),
          kick(velocity.y, acceleration.y, tag, freedom + 1, step),
          kick(velocity.z, acceleration.z, tag, freedom + 2, step)};
}

// Turns a quaternion by spin * dt. The turn is (1, tan(angle / 2) axis), by its series, then normalised.
inline Rows turn(const Rows& orientation, const LaneVector& spin, double timeStep) {
  const LaneVector half = spin * (0.5 * timeStep);
  const Lanes squared = dot(half, half);
  const LaneVector tangent = half * (1 + squared * (1.0 / 3 + squared * (2.0 / 15)));
  const LaneVector axis =
      orientation.vector + tangent * orientation.scalar + cross(tangent, orientation.vector);
  const Lanes scalar = orientation.scalar - dot(tangent, orientation.vector);
  const Lanes inverse = 1 / squareRoot(dot(axis, axis) + scalar * scalar);
  return {axis * inverse, scalar * inverse};
}

// Keeps a coordinate in [0, period). `lost` turns NaN if one period is not enough.
inline Lanes wrap(Lanes position, double period, Lanes& lost) {
  if (period == __builtin_inf()) return position;
  position = select(position < 0, position + period, position);
  position = select(position >= period, position - period, position);
  lost = select(magnitude(position - 0.5 * period) <= 0.5 * period, lost, splat(__builtin_nan("")));
  return position;
}

struct LaneTravel {
  LaneVector lower, upper;
  Lanes farthestSquared;
  Lanes lost;  // 0, or NaN
};

// Lane k takes body `first + k`, or `last` if that is less. Repeated lanes store the same values twice.
template <bool whole>
inline void integrateLanes(const BodyView& bodies, const Integration& step, size_t first, size_t last,
                           LaneTravel& travel) {
  const auto at = [&](int lane) { return whole || first + lane < last ? first + lane : last; };
  const auto placeOf = [&](int lane) { return &bodies.place[at(lane)].position.x; };
  const auto velocityOf = [&](int lane) { return &bodies.motion[at(lane)].velocity.x; };
  const auto spinOf = [&](int lane) { return &bodies.motion[at(lane)].spin.x; };
  const auto forceOf = [&](int lane) { return &bodies.load[at(lane)].force.x; };
  const auto torqueOf = [&](int lane) { return &bodies.load[at(lane)].torque.x; };
  const auto orientationOf = [&](int lane) { return &bodies.orientation[at(lane)].axis.x; };
  const auto origin = [&](int axis) {
    if constexpr (whole) return load(bodies.origin[axis] + first);
    Lanes lanes{};
    for (int lane = 0; lane < width; ++lane) lanes[lane] = bodies.origin[axis][at(lane)];
    return lanes;
  };

  Rows place = loadRows(placeOf), velocity = loadRows(velocityOf), spin = loadRows(spinOf);
  const Bits tag = bitsOf(spin.scalar);
  const Lanes forceOffset = fromBits(tag & static_cast<int64_t>(offsetBits));
  const Lanes torqueOffset =
      forceOffset * 2 * fromBits(bitsOf(place.scalar) & static_cast<int64_t>(exponentBits));
  const Rows noForce{{forceOffset, forceOffset, forceOffset}, forceOffset};
  const Rows noTorque{{torqueOffset, torqueOffset, torqueOffset}, torqueOffset};
  LaneVector force = loadRows(forceOf).vector - noForce.vector;
  LaneVector torque = loadRows(torqueOf).vector - noTorque.vector;
  storeRows(forceOf, noForce);
  storeRows(torqueOf, noTorque);
  if (bodies.applied) {
    force = force + loadRows([&](int lane) { return &bodies.applied[at(lane)].force.x; }).vector;
    torque = torque + loadRows([&](int lane) { return &bodies.applied[at(lane)].torque.x; }).vector;
  }

  const Lanes inverseMass = magnitude(velocity.scalar);
  const Lanes inverseInertia = 2.5 * inverseMass / (place.scalar * place.scalar);
  velocity.vector = kick(velocity.vector, force * inverseMass + splat(step.gravity), tag, 0, step);
  spin.vector = kick(spin.vector, torque * inverseInertia, tag, 3, step);
  storeRows(velocityOf, velocity);
  storeRows(spinOf, spin);
  const Rows orientation = turn(loadRows(orientationOf), spin.vector, step.drift);
  storeRows(orientationOf, orientation);

  const LaneVector position = place.vector + velocity.vector * step.drift;
  const Vector& period = bodies.cell.period;
  travel.lost += (position.x + position.y + position.z + orientation.scalar) * 0;
  place.vector = {wrap(position.x, period.x, travel.lost), wrap(position.y, period.y, travel.lost),
                  wrap(position.z, period.z, travel.lost)};
  storeRows(placeOf, place);

  const LaneVector moved =
      nearestImage(place.vector - LaneVector{origin(0), origin(1), origin(2)}, bodies.cell);
  LaneVector &lower = travel.lower, &upper = travel.upper;
  lower = {minimum(lower.x, moved.x), minimum(lower.y, moved.y), minimum(lower.z, moved.z)};
  upper = {maximum(upper.x, moved.x), maximum(upper.y, moved.y), maximum(upper.z, moved.z)};
  travel.farthestSquared = maximum(travel.farthestSquared, dot(moved, moved));
}

[[gnu::flatten]] inline void integrate(const BodyView& view, const Integration& settings, Range range,
                                       Travel& travel) {
  const BodyView bodies = view;
  const Integration step = settings;
  LaneTravel lanes{splat(travel.lower), splat(travel.upper), splat(travel.farthestSquared), Lanes{}};
  size_t first = range.begin;
  for (; first + width <= range.end; first += width) integrateLanes<true>(bodies, step, first, 0, lanes);
  if (first < range.end) integrateLanes<false>(bodies, step, first, range.end - 1, lanes);

  const auto least = [](Lanes values) {
    double result = values[0];
    for (int lane = 1; lane < width; ++lane) result = values[lane] < result ? values[lane] : result;
    return result;
  };
  travel.lower = {least(lanes.lower.x), least(lanes.lower.y), least(lanes.lower.z)};
  travel.upper = {-least(-lanes.upper.x), -least(-lanes.upper.y), -least(-lanes.upper.z)};
  travel.farthestSquared = -least(-lanes.farthestSquared);
  travel.lost |= packMask(lanes.lost != 0) != 0;
}

}  // namespace SCREE_LANES
}  // namespace scree
