#pragma once

// The concrete particle model (Smilauer 2010), in place of the contact. Strains are over the rest length, and
// stresses on the section pi r^2, with tension positive. With kappa the greatest strain so far and e0 its
// onset:
//   1 - damage = (e0 / kappa) exp(-(kappa - e0) / ef),  or if linear  (e0 / kappa) (ef - kappa) / (ef - e0)
//   sigma = (1 - damage) E strain in tension, and E strain in compression, hardening beyond a crushing strain
//   |tau| <= cohesion (1 - damage) - friction sigma, by plastic slip
// It cracks in tension once the damage passes a limit, and the contact is then an ordinary one.

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct ConcreteBond {
  T young, shearRatio, cohesion, friction;
  T crackStrain, ductility, isLinear, damageLimit;
  T crushStrain, crushHardening;

  struct History {
    T greatest, crushed;
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T area = sectionOf(contact), onset = crackStrain * contact.strength, fracture = onset * ductility;
    T strain = contact.extension / contact.restLength + history.crushed;
    const T crushing =
        maximum(T{}, -strain - crushStrain - history.crushed * crushHardening / (1 - crushHardening)) *
        (1 - crushHardening);
    history.crushed += crushing;
    strain += crushing;
    const T kappa = maximum(history.greatest = maximum(history.greatest, strain), onset);
    const T sound = onset / kappa *
                    select(isLinear > 0, maximum(T{}, (fracture - kappa) / (fracture - onset)),
                           exponential((onset - kappa) / fracture));

    BondState<T> bond;
    bond.normalStiffness = young * area / contact.restLength;
    bond.tension = young * area * strain * select(strain > 0, sound, splat(1));
    bond.energy = 0.5 * bond.tension * strain * contact.restLength;
    const T stiffness = shearRatio * bond.normalStiffness * contact.bondSpan();
    const T limit = maximum(T{}, cohesion * contact.strength * area * sound - friction * bond.tension);
    const Vector3<T> trial = sharedStretch(contact, stiffness, response);
    response.stretch = trial * factorWithin(stiffness * contact.alpha * length(trial), limit);
    bond.setShear(contact, response.stretch, stiffness);

    bond.settle(crackIf((strain > 0) & (1 - sound >= damageLimit), tensionCrack, T{}), area, response);
    // Next to nothing is left by then, so this is what it held at its peak.
    response.crackEnergy = 0.5 * young * area * onset * onset * contact.restLength;
    response.covers = splat(1);
    response.damage = 1 - sound;
  }
};

}  // namespace scree
