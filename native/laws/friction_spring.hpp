#pragma once

// A spring and dashpot in series with a Coulomb slider: the part that shear, rolling and twisting
// share. The history is the spring's stretch. None of these operations adds energy to it.

#include "laws/contact.hpp"

namespace scree {

// Carries a tangential stretch along with the pair: into the new tangent plane, round the normal by
// `twistAngle`, and back to its old length by one Newton step, which never overshoots.
template <class T>
Vector3<T> carry(const Vector3<T>& stretch, const Vector3<T>& normal, T twistAngle) {
  const Vector3<T> turned = tangential(stretch, normal) + cross(normal, stretch) * twistAngle;
  const T before = dot(stretch, stretch);
  return turned * select(before > 0, maximum(1.5 - 0.5 * dot(turned, turned) / before, T{}), T{});
}

// The factor on the stretch when the stiffness changes. A stiffening contact keeps its force and a
// softening one keeps its stretch (Thornton, Cummins and Cleary 2013); any other choice creates energy.
template <class T>
T stretchFactor(T previousStiffness, T stiffness) {
  return select(stiffness > previousStiffness, previousStiffness / stiffness, splat(1));
}

template <class T>
struct Slider {
  Vector3<T> force, viscousForce;
  T energy;
  decltype(T{} < T{}) sliding;
};

// Stretches the spring at `rate`. Past `staticLimit`, force and stretch shrink together to `slidingLimit`.
template <class T>
Slider<T> slide(Vector3<T>& stretch, const Vector3<T>& rate, double timeStep, T stiffness, T damping,
                T staticLimit, T slidingLimit) {
  stretch = stretch + rate * timeStep;
  const Vector3<T> viscous = rate * -damping;
  const Vector3<T> trial = viscous - stretch * stiffness;
  const T squared = dot(trial, trial);
  const auto sliding = squared > staticLimit * staticLimit;
  const T scale = select(sliding, slidingLimit / squareRoot(squared), splat(1));
  stretch = stretch * scale;
  return {trial * scale, select(sliding, Vector3<T>{}, viscous), 0.5 * stiffness * dot(stretch, stretch),
          sliding};
}

}  // namespace scree
