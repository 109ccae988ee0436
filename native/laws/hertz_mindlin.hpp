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

  template <class T>
  static Response<T> respond(const Contact<T>& contact, const Row<T>* parameters, Row<T>* history) {
    const T young = parameters[0].vector.x, shear = parameters[0].vector.y;
    const T normalFactor = parameters[0].vector.z, shearFactor = parameters[0].scalar;
    const T friction = parameters[1].vector.x;

    const T patchRadius = squareRoot(contact.effectiveRadius * contact.overlap);
    const T dashpot = squareRoot(contact.effectiveMass * patchRadius);
    const T normalStiffness = 2 * young * patchRadius, shearStiffness = 8 * shear * patchRadius;
    const T normalDamping = normalFactor * dashpot, shearDamping = shearFactor * dashpot;

    const Vector3<T> velocity = contact.pointVelocity();
    const T opening = dot(velocity, contact.normal);
    const T elastic = (2.0 / 3) * normalStiffness * contact.overlap;
    const T total = elastic - normalDamping * opening, pressing = maximum(T{}, total);

    Vector3<T>& stretch = history[0].vector;
    stretch = carry(stretch, contact.normal, contact.twistAngle()) *
              stretchFactor(history[0].scalar, shearStiffness);
    history[0].scalar = shearStiffness;
    const Slider<T> slider = slide(stretch, velocity - contact.normal * opening, contact.timeStep,
                                   shearStiffness, shearDamping, friction * pressing, friction * pressing);

    return {.normalForce = contact.tension ? total : pressing,
            .shearForce = slider.force,
            .elasticNormalForce = elastic,
            .viscousShearForce = slider.viscousForce,
            .normalEnergy = 0.4 * elastic * contact.overlap,
            .shearEnergy = slider.energy,
            .normalStiffness = normalStiffness,
            .shearStiffness = shearStiffness,
            .normalDamping = normalDamping,
            .shearDamping = shearDamping};
  }
};

}  // namespace scree
