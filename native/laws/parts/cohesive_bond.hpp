#pragma once

// The cohesive-frictional bond of Scholtes and Donze (2012), with the couples of Plassiard et al. (2009). It
// has the springs of the Cundall-Strack contact, and takes its place. With r the smaller radius and A = pi
// r^2:
//   tension <= tensileStrength A       |Fs| <= cohesion A + friction Fn
//   bending stiffness = ratio r1 r2 ks       |M| <= bendingStrength pi r^3 / 4       twisting likewise, with
//   / 2
// At those limits it breaks, or if plastic it yields, until it has flowed by `ductility` times its length.
// A couple also slips at its friction times r |Fn|, unless that friction is negative. Shear creeps at Fs /
// creepViscosity.

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct CohesiveBond {
  LinearSprings<T> springs;
  T tensileStrength, cohesion, friction, ductility, creepViscosity;
  T bendingRatio, bendingStrength, bendingFriction;
  T twistingRatio, twistingStrength, twistingFriction;

  struct History {
    static constexpr int vectors = 2;
    Vector3<T> bend, twist;
    T flowed;
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T radius = contact.smallerRadius, area = sectionOf(contact) * contact.strength;
    const T shearStiffness = springs.shear(contact), stiffness = shearStiffness * contact.bondSpan();
    const Mask<T> plastic = ductility > 0;
    BondState<T> bond;
    bond.normalStiffness = springs.normal(contact);
    const T excess = contact.extension - tensileStrength * area / bond.normalStiffness;
    history.flowed = select(plastic, maximum(history.flowed, excess), T{});
    bond.tension = bond.normalStiffness * (contact.extension - history.flowed);
    bond.energy = 0.5 * bond.tension * bond.tension / bond.normalStiffness;

    // A spring yields at its strength, or else the bond is overloaded.
    const auto overloads = [&](Vector3<T>& spring, T load, T strength) {
      spring = spring * select(plastic, factorWithin(load, strength), splat(1));
      return (load > strength) & ~plastic;
    };
    const auto turn = [&](Vector3<T>& angle, const Vector3<T>& rate, T ratio, T strength, T slipping) {
      const T turning = ratio * CundallStrack::firstRadius(contact) * contact.radius2 * shearStiffness;
      angle = angle + rate * contact.bondStep;
      const T limit = slipping * radius * magnitude(bond.tension);
      angle = angle * select(slipping < 0, splat(1), factorWithin(turning * length(angle), limit));
      const Mask<T> fails = overloads(angle, turning * length(angle), strength * area * radius);
      bond.addTurning(angle, turning);
      return fails;
    };
    Vector3<T> stretch = sharedStretch(contact, stiffness, response);
    const T crept = minimum(shearStiffness * contact.bondStep / creepViscosity, splat(1));
    stretch = stretch - response.stretch * crept;
    const Mask<T> sheared = overloads(stretch, stiffness * contact.alpha * length(stretch),
                                      maximum(T{}, cohesion * area - friction * bond.tension));
    bond.setShear(contact, stretch, stiffness);
    const Mask<T> bent =
        turn(history.bend, contact.rolling(), bendingRatio, bendingStrength / 4, bendingFriction);
    const Mask<T> twisted = turn(history.twist, contact.normal * contact.twisting(), twistingRatio,
                                 twistingStrength / 2, twistingFriction);
    const Mask<T> pulled = excess > ductility * contact.restLength;
    bond.settle(crackIf(pulled | bent, tensionCrack, crackIf(sheared | twisted, shearCrack, T{})),
                sectionOf(contact), response);
    keepOrHandOver(contact, bond, stretch, response);
    response.viscousShare = oneIf((crept > 0) & ~plastic) * response.covers;
    response.damage = select(plastic, history.flowed / (ductility * contact.restLength), T{});
  }
};

}  // namespace scree
