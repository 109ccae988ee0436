#pragma once

// A spring and dashpot in series with a Coulomb slider: the part that shear, rolling and twisting
// share. The history is the spring's stretch. None of these operations adds energy to it.

#include "laws/contact.hpp"

namespace scree {

// The factor on the stretch when the stiffness changes. A stiffening contact keeps its force and a
// softening one keeps its stretch (Thornton, Cummins and Cleary 2013); any other choice creates energy.
template <class T>
T stretchFactor(T previousStiffness, T stiffness) {
  return select(stiffness > previousStiffness, previousStiffness / stiffness, splat(1));
}

// Carries a tangential stretch along with the pair, into the new tangent plane and round the normal,
// and scales it by `factor`.
template <class T>
Vector3<T> carry(const Vector3<T>& stretch, const Contact<T>& contact, T factor) {
  const T angle = contact.twistRate * contact.timeStep;
  const T cosine = maximum(1 - 0.5 * angle * angle, T{}) * factor;
  return tangential(stretch, contact.normal) * cosine + cross(contact.normal, stretch) * (angle * cosine);
}

template <class T>
struct Slider {
  Vector3<T> force, viscousForce;
  T energy;
  decltype(T{} < T{}) sliding;
};

// Stretches the spring at `rate`. When `gain` times the force passes `staticLimit`, force and stretch
// shrink together until it is `slidingLimit`.
template <class T>
Slider<T> slide(Vector3<T>& stretch, const Vector3<T>& rate, double timeStep, const Grip<T>& grip, T gain,
                T staticLimit, T slidingLimit) {
  stretch = stretch + rate * timeStep;
  const Vector3<T> viscous = rate * -grip.damping;
  Vector3<T> force = viscous - stretch * grip.stiffness;
  const T squared = dot(force, force) * (gain * gain);
  const auto sliding = squared > staticLimit * staticLimit;
  if (any(sliding)) {
    const T scale = select(sliding, slidingLimit / squareRoot(squared), splat(1));
    stretch = stretch * scale;
    force = force * scale;
  }
  return {force, select(sliding, Vector3<T>{}, viscous), 0.5 * grip.stiffness * dot(stretch, stretch),
          sliding};
}

// The forces and torques that do the same work on the bodies as the slider does on the slip.
template <class T>
Shear<T> shearOf(const Slider<T>& slider, const Contact<T>& contact) {
  const Vector3<T> torquePerRadius = cross(slider.force, contact.normal);
  return {slider.force * contact.alpha, slider.viscousForce * contact.alpha,
          torquePerRadius * contact.radius1, torquePerRadius * contact.radius2, slider.energy};
}

}  // namespace scree
