#pragma once

// Linear springs with Coulomb friction and no dashpot (Cundall and Strack 1979), in the incremental
// form of Smilauer and Chareyre (2015), so that parameters calibrated in Yade carry over.
//   kn = harmonic mean of E1 r1 and E2 r2      ks = the same with E times the shear ratio
//   u = alpha (v2 - v1) - (r1 w1 + r2 w2) x n  alpha = (r1 + r2) / (r1 + r2 - overlap)
// Full radii with alpha keep closed loading cycles from ratcheting. A wall takes the sphere's radius.
// Parameters: E1, E2, shear ratio 1, shear ratio 2; friction.
// History: the shear force; the normal.

#include "laws/contact.hpp"

namespace scree {

struct CundallStrack {
  static constexpr int parameterRows = 2, historyRows = 2;

  template <class T>
  static T harmonicMean(T a, T b) {
    return select(a + b > 0, 2 * a * b / (a + b), T{});
  }

  template <class T>
  static Response<T> respond(const Contact<T>& contact, const Row<T>* parameters, Row<T>* history) {
    const T radius1 = select(contact.radius1 > 0, contact.radius1, contact.radius2);
    const T spring1 = parameters[0].vector.x * radius1, spring2 = parameters[0].vector.y * contact.radius2;
    const T normalStiffness = harmonicMean(spring1, spring2);
    const T shearStiffness = harmonicMean(spring1 * parameters[0].vector.z, spring2 * parameters[0].scalar);
    const T normalForce = normalStiffness * contact.overlap;

    const Vector3<T> previousNormal = history[1].vector;
    Vector3<T> force = history[0].vector;
    force = force + cross(cross(previousNormal, contact.normal), force);
    const T twistAngle = dot(previousNormal, contact.spin1 + contact.spin2) * (0.5 * contact.timeStep);
    force = force + cross(previousNormal * twistAngle, force);

    const T reach = radius1 + contact.radius2;
    const T alpha = select(reach > contact.overlap, reach / (reach - contact.overlap), splat(1));
    const Vector3<T> rim = contact.spin1 * contact.radius1 + contact.spin2 * contact.radius2;
    const Vector3<T> velocity = contact.velocity * alpha - cross(rim, contact.normal);
    force = force - tangential(velocity, contact.normal) * (shearStiffness * contact.timeStep);

    const T limit = parameters[1].vector.x * normalForce, squared = dot(force, force);
    force = force * select(squared > limit * limit, limit / squareRoot(squared), splat(1));
    history[0].vector = force;
    history[1].vector = contact.normal;

    return {.normalForce = normalForce,
            .shearForce = force,
            .elasticNormalForce = normalForce,
            .viscousShearForce = Vector3<T>{},
            .normalEnergy = 0.5 * normalForce * contact.overlap,
            .shearEnergy = select(shearStiffness > 0, 0.5 * dot(force, force) / shearStiffness, T{}),
            .normalStiffness = normalStiffness,
            .shearStiffness = shearStiffness,
            .normalDamping = T{},
            .shearDamping = T{}};
  }
};

}  // namespace scree
