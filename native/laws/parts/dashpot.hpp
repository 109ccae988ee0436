#pragma once

// Dashpots beside the springs of all parts before it, bonds included: c = 2 ratio sqrt(m* k). Friction
// neither limits them nor acts on them. Where nothing holds the pair together, they do not pull.

#include "laws/part.hpp"

namespace scree {

template <class T>
struct Dashpot {
  T normalRatio, shearRatio, tension;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T normal = 2 * normalRatio * squareRoot(contact.effectiveMass * response.normalStiffness);
    const T shear = 2 * shearRatio * squareRoot(contact.effectiveMass * response.shearStiffness);
    const T pressing = response.elasticForce + response.plasticForce + response.viscousForce;
    const T force = -normal * contact.opening;
    response.viscousForce +=
        select(tension + response.holds > 0, force, maximum(force, -maximum(pressing, T{})));
    response.viscousShear = response.viscousShear - contact.shearVelocity() * shear;
    response.normalDamping += normal;
    response.shearDamping += shear;
  }
};

}  // namespace scree
