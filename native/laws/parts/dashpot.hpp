#pragma once

// Dashpots beside the springs of the contact and of its bond: c = 2 ratio sqrt(m* k). Friction acts on the
// normal one, and does not limit the other. Where nothing holds the pair together, they do not pull.

#include "laws/part.hpp"

namespace scree {

template <class T>
struct Dashpot {
  T normalRatio, shearRatio, tension;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T normal = 2 * normalRatio * squareRoot(contact.effectiveMass * response.normalStiffness);
    const T shear = 2 * shearRatio *
                    squareRoot(contact.effectiveMass * (response.shearStiffness + response.grip.stiffness));
    const T pressing = response.elasticForce + response.plasticForce + response.viscousForce;
    const T trial = -normal * contact.opening;
    const T force = select(tension + response.holds > 0, trial, maximum(trial, -maximum(pressing, T{})));
    response.viscousForce += force;
    response.grip.normalForce += force * oneIf(contact.touches);
    response.viscousShear = response.viscousShear - contact.shearVelocity() * shear;
    response.normalDamping += normal;
    response.shearDamping += shear;
  }
};

}  // namespace scree
