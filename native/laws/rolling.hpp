#pragma once

// Rolling and twisting resistance for any law: two elastic-plastic angular springs (Luding 2008).
// Being elastic, they hold a heap at rest. Both take the law's shear spring and dashpot at the lever R*:
//   k = ks R*^2    c = cs R*^2    |couple| <= coefficient * R* * Fn
// Parameters: rolling friction, twisting friction.
// History: the rolling angle and the stiffness; the twisting angle, in a row with no vector.

#include "laws/friction_spring.hpp"

namespace scree {

// Acts on body 2, and its opposite on body 1.
template <class T>
struct Couple {
  Vector3<T> total, viscous;
  T energy;
};

template <class T>
Couple<T> resistRolling(const Contact<T>& contact, const Grip<T>& grip, const Row<T>& parameters,
                        Row<T>* history) {
  const T lever = contact.effectiveRadius, pressing = maximum(T{}, grip.normalForce);
  const Grip<T> angular{pressing, grip.stiffness * lever * lever, grip.damping * lever * lever};
  const T rollingLimit = parameters.vector.x * lever * pressing,
          twistingLimit = parameters.vector.y * lever * pressing;
  const T factor = stretchFactor(history[0].scalar, angular.stiffness);
  history[0].scalar = angular.stiffness;

  const Vector3<T> spin = contact.spin2 - contact.spin1;
  const Vector3<T> twistingSpin = contact.normal * dot(spin, contact.normal);

  Vector3<T>& roll = history[0].vector;
  roll = carry(roll, contact, factor);
  const Slider<T> rolling =
      slide(roll, spin - twistingSpin, contact.timeStep, angular, splat(1), rollingLimit, rollingLimit);

  Vector3<T> twist = contact.normal * (history[1].scalar * factor);
  const Slider<T> twisting =
      slide(twist, twistingSpin, contact.timeStep, angular, splat(1), twistingLimit, twistingLimit);
  history[1].scalar = dot(twist, contact.normal);

  return {rolling.force + twisting.force, rolling.viscousForce + twisting.viscousForce,
          rolling.energy + twisting.energy};
}

}  // namespace scree
