#pragma once

// A brittle joint of mortar, with the three failure surfaces of Lourenco and Rots (1997). It has the springs
// of the Cundall-Strack contact, and takes its place. On the section pi r^2, with tension positive, it holds
// while
//   sigma <= tensileStrength       tau + friction sigma <= cohesion       sigma^2 + (aspect tau)^2 <=
//   crushing^2

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct MortarBond {
  LinearSprings<T> springs;
  T tensileStrength, cohesion, friction, compressiveStrength, capAspect;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T area = sectionOf(contact) * contact.strength,
            stiffness = springs.shear(contact) * contact.bondSpan();
    BondState<T> bond;
    bond.normalStiffness = springs.normal(contact);
    bond.tension = bond.normalStiffness * contact.extension;
    bond.energy = 0.5 * bond.tension * contact.extension;
    const Vector3<T> stretch = sharedStretch(contact, stiffness, response);
    bond.setShear(contact, stretch, stiffness);

    const T sigma = bond.tension / area, tau = length(bond.shear) / area, across = capAspect * tau;
    T crack = crackIf(sigma * sigma + across * across > compressiveStrength * compressiveStrength,
                      crushingCrack, T{});
    crack = crackIf(tau + friction * sigma > cohesion, shearCrack, crack);
    bond.settle(crackIf(sigma > tensileStrength, tensionCrack, crack), sectionOf(contact), response);
    keepOrHandOver(contact, bond, stretch, response);
  }
};

}  // namespace scree
