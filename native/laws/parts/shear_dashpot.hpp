#pragma once

// A shear dashpot with no spring, limited by friction (Haff and Werner 1986): Fs = min(c slip, friction Fn).

#include "laws/part.hpp"

namespace scree {

template <class T>
struct ShearDashpot {
  T viscosity;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T limit = response.friction * maximum(T{}, response.grip.normalForce);
    const Vector3<T> trial = contact.shearVelocity() * -viscosity;
    const T size = length(trial);
    const Vector3<T> force = trial * factorWithin(size, limit);
    response.shearForce = response.shearForce + select(size > limit, force, Vector3<T>{});
    response.viscousShear = response.viscousShear + select(size > limit, Vector3<T>{}, force);
    response.shearDamping += viscosity * oneIf(limit > 0);
  }
};

}  // namespace scree
