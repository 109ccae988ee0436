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
  static constexpr bool midpoint = false;

  template <class T>
  static Pressure<T> press(const Contact<T>& contact, const Row<T>* parameters) {
    const T stiffness = parameters[0].vector.x + parameters[0].vector.y * contact.effectiveMass;
    const T impedance = squareRoot(contact.effectiveMass * stiffness);
    const T damping = parameters[1].vector.x + 2 * parameters[0].scalar * impedance;
    const T elastic = stiffness * contact.overlap;
    return {.force = contact.clip(elastic - damping * contact.opening),
            .elasticForce = elastic,
            .energy = 0.5 * elastic * contact.overlap,
            .normalStiffness = stiffness,
            .shearStiffness = parameters[0].vector.z * stiffness,
            .normalDamping = damping,
            .shearDamping = parameters[1].vector.y + parameters[1].vector.z * impedance};
  }

  template <class T>
  static Shear<T> shear(const Contact<T>& contact, const Grip<T>& grip, const Row<T>* parameters,
                        Row<T>* history) {
    const T pressing = maximum(T{}, grip.normalForce), dynamicFriction = parameters[2].vector.y;
    const T friction = select(history[0].scalar > 0, dynamicFriction, parameters[2].vector.x);
    Vector3<T>& stretch = history[0].vector;
    stretch = carry(stretch, contact, splat(1));
    const Slider<T> slider = slide(stretch, contact.slip, contact.timeStep, grip, contact.alpha,
                                   friction * pressing, dynamicFriction * pressing);
    history[0].scalar = select(slider.sliding, splat(1), T{});
    return shearOf(slider, contact);
  }
};

}  // namespace scree
