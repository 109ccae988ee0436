#pragma once

// Linear springs with Coulomb friction and no dashpot (Cundall and Strack 1979), in the incremental
// form of Smilauer and Chareyre (2015), so that parameters calibrated in Yade carry over.
//   kn = harmonic mean of E1 r1 and E2 r2      ks = the same with E times the shear ratio
// A wall takes the sphere's radius.
// Parameters: E1, E2, shear ratio 1, shear ratio 2; friction.
// History: the shear force; the normal.

#include "laws/contact.hpp"

namespace scree {

struct CundallStrack {
  static constexpr int parameterRows = 2, historyRows = 2;
  static constexpr bool midpoint = true;

  template <class T>
  static T harmonicMean(T a, T b) {
    return select(a + b > 0, 2 * a * b / (a + b), T{});
  }

  template <class T>
  static T firstRadius(const Contact<T>& contact) {
    return select(contact.radius1 > 0, contact.radius1, contact.radius2);
  }

  template <class T>
  static Pressure<T> press(const Contact<T>& contact, const Row<T>* parameters) {
    const T spring1 = parameters[0].vector.x * firstRadius(contact),
            spring2 = parameters[0].vector.y * contact.radius2;
    const T stiffness = harmonicMean(spring1, spring2), force = stiffness * contact.overlap;
    return {.force = force,
            .elasticForce = force,
            .energy = 0.5 * force * contact.overlap,
            .normalStiffness = stiffness,
            .shearStiffness = harmonicMean(spring1 * parameters[0].vector.z, spring2 * parameters[0].scalar),
            .normalDamping = T{},
            .shearDamping = T{}};
  }

  template <class T>
  static Shear<T> shear(const Contact<T>& contact, const Grip<T>& grip, const Row<T>* parameters,
                        Row<T>* history) {
    const T stiffness = grip.stiffness;
    const Vector3<T> previousNormal = history[1].vector;
    Vector3<T> force = history[0].vector;
    force = force + cross(cross(previousNormal, contact.normal), force);
    const T twistAngle = dot(previousNormal, contact.spin1 + contact.spin2) * (0.5 * contact.timeStep);
    force = force + cross(previousNormal * twistAngle, force);
    force = force - contact.slip * (stiffness * contact.timeStep);

    const T limit = parameters[1].vector.x * grip.normalForce, squared = dot(force, force);
    force = force * select(squared > limit * limit, limit / squareRoot(squared), splat(1));
    history[0].vector = force;
    history[1].vector = contact.normal;

    const Vector3<T> torquePerArm = cross(force, contact.normal);
    return {.force = force,
            .viscousForce = Vector3<T>{},
            .torque1 = torquePerArm * maximum(contact.radius1 - 0.5 * contact.overlap, T{}),
            .torque2 = torquePerArm * (contact.radius2 - 0.5 * contact.overlap),
            .energy = select(stiffness > 0, 0.5 * dot(force, force) / stiffness, T{})};
  }
};

}  // namespace scree
