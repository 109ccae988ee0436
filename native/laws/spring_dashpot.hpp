#pragma once

// Linear Kelvin-Voigt elements in both directions, with static and dynamic friction (Luding 2008).
//   kn = stiffness + m* (stiffness per mass)       ks = shear ratio * kn
//   cn = normal viscosity + 2 zeta sqrt(m* kn)     cs = shear viscosity + shear factor * sqrt(m* kn)
// Of each sum one term is zero, according to how the user gave the law.
// Parameters: stiffness, stiffness per mass, shear ratio, zeta; normal viscosity, shear viscosity,
// shear factor; static friction, dynamic friction.
// History: the shear stretch, and 1 while the contact slides.

#include "laws/friction_spring.hpp"

namespace scree {

struct SpringDashpot {
  static constexpr int parameterRows = 3, historyRows = 1;

  template <class T>
  static Response<T> respond(const Contact<T>& contact, const Row<T>* parameters, Row<T>* history) {
    const T normalStiffness = parameters[0].vector.x + parameters[0].vector.y * contact.effectiveMass;
    const T shearStiffness = parameters[0].vector.z * normalStiffness;
    const T impedance = squareRoot(contact.effectiveMass * normalStiffness);
    const T normalDamping = parameters[1].vector.x + 2 * parameters[0].scalar * impedance;
    const T shearDamping = parameters[1].vector.y + parameters[1].vector.z * impedance;
    const T staticFriction = parameters[2].vector.x, dynamicFriction = parameters[2].vector.y;

    const Vector3<T> velocity = contact.pointVelocity();
    const T opening = dot(velocity, contact.normal);
    const T elastic = normalStiffness * contact.overlap;
    const T total = elastic - normalDamping * opening, pressing = maximum(T{}, total);

    Vector3<T>& stretch = history[0].vector;
    stretch = carry(stretch, contact.normal, contact.twistAngle());
    const T friction = select(history[0].scalar > 0, dynamicFriction, staticFriction);
    const Slider<T> slider =
        slide(stretch, velocity - contact.normal * opening, contact.timeStep, shearStiffness, shearDamping,
              friction * pressing, dynamicFriction * pressing);
    history[0].scalar = select(slider.sliding, splat(1), T{});

    return {.normalForce = contact.tension ? total : pressing,
            .shearForce = slider.force,
            .elasticNormalForce = elastic,
            .viscousShearForce = slider.viscousForce,
            .normalEnergy = 0.5 * elastic * contact.overlap,
            .shearEnergy = slider.energy,
            .normalStiffness = normalStiffness,
            .shearStiffness = shearStiffness,
            .normalDamping = normalDamping,
            .shearDamping = shearDamping};
  }
};

}  // namespace scree
