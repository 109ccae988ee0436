#pragma once

// Hertz's normal force with Mindlin's no-slip shear stiffness, and the dashpots of Tsuji, Tanaka and
// Ishida (1992), which give a restitution that does not depend on the speed.
//   a = sqrt(R* overlap)    kn = 2 E* a    ks = 8 G* a    Fn = (2/3) kn overlap - cn vn
//   cn = normal factor * sqrt(m* a)        cs = shear factor * sqrt(m* a)
// Parameters: E*, G*, the normal factor, the shear factor; friction.
// History: the shear stretch and the shear stiffness.

#include "laws/friction_spring.hpp"

namespace scree {

struct HertzMindlin {
  static constexpr int parameterRows = 2, historyRows = 1;
  static constexpr bool midpoint = false;

  template <class T>
  static Pressure<T> press(const Contact<T>& contact, const Row<T>* parameters) {
    const T young = parameters[0].vector.x, shearModulus = parameters[0].vector.y;
    const T normalFactor = parameters[0].vector.z, shearFactor = parameters[0].scalar;
    const T patchRadius = squareRoot(contact.effectiveRadius * contact.overlap);
    const T dashpot = squareRoot(contact.effectiveMass * patchRadius);
    const T stiffness = 2 * young * patchRadius, damping = normalFactor * dashpot;
    const T elastic = (2.0 / 3) * contact.overlap * stiffness;
    return {.force = contact.clip(elastic - damping * contact.opening),
            .elasticForce = elastic,
            .energy = 0.4 * elastic * contact.overlap,
            .normalStiffness = stiffness,
            .shearStiffness = 8 * shearModulus * patchRadius,
            .normalDamping = damping,
            .shearDamping = shearFactor * dashpot};
  }

  template <class T>
  static Shear<T> shear(const Contact<T>& contact, const Grip<T>& grip, const Row<T>* parameters,
                        Row<T>* history) {
    const T limit = parameters[1].vector.x * maximum(T{}, grip.normalForce);
    Vector3<T>& stretch = history[0].vector;
    stretch = carry(stretch, contact, stretchFactor(history[0].scalar, grip.stiffness));
    history[0].scalar = grip.stiffness;
    return shearOf(slide(stretch, contact.slip, contact.timeStep, grip, contact.alpha, limit, limit),
                   contact);
  }
};

}  // namespace scree
