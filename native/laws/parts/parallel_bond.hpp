#pragma once

// A short elastic beam beside the contact (Potyondy and Cundall 2004), of radius R and length L:
//   kn = E A / L       ks = ratio kn       bending E I / L       twisting ratio E J / L
//   tension / A + |bending| R / I <= tensileStrength
//   |Fs| / A + |twisting| R / J <= shearStrength - friction tension / A

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct ParallelBond {
  T young, shearRatio, radiusRatio, tensileStrength, shearStrength, friction;

  struct History {
    static constexpr int vectors = 2;
    Vector3<T> stretch, bend;
    T twist;
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T radius = radiusRatio * contact.smallerRadius, area = pi * radius * radius,
            span = contact.bondSpan();
    history.stretch = history.stretch + contact.slip * contact.bondStep;
    history.bend = history.bend + contact.rolling() * contact.bondStep;
    history.twist += contact.twisting() * contact.bondStep;

    BondState<T> bond;
    const T stiffness = bond.normalStiffness = young * area / contact.restLength;
    bond.tension = stiffness * contact.extension;
    bond.energy = 0.5 * bond.tension * contact.extension;
    bond.setShear(contact, history.stretch, shearRatio * stiffness * span * span);
    bond.addTurning(history.bend, stiffness * radius * radius / 4);
    bond.addTurning(contact.normal * history.twist, shearRatio * stiffness * radius * radius / 2);

    const T perAngle = young * radius / contact.restLength, sigma = bond.tension / area;
    const Mask<T> pulled = sigma + perAngle * length(history.bend) > tensileStrength * contact.strength;
    const Mask<T> sheared = length(bond.shear) / area + shearRatio * perAngle * magnitude(history.twist) >
                            maximum(T{}, shearStrength * contact.strength - friction * sigma);
    bond.settle(crackIf(pulled, tensionCrack, crackIf(sheared, shearCrack, T{})), area, response);
  }
};

}  // namespace scree
