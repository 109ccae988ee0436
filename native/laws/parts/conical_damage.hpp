#pragma once

// A Hertzian asperity on a cone, which is blunted so that its peak pressure stays within a strength (Harkness
// et al. 2016), in the form of Suhr and Six (2017):
//   elastic overlap e = overlap - (R - R*) (1 - sin angle) / sin angle       (2 E* / pi) sqrt(e / R) <=
//   strength friction = that of the materials + gain / (1 + decay * mean pressure)

#include "laws/parts/plain.hpp"

namespace scree {

template <class T>
struct ConicalDamage {
  T young, shearModulus, normalFactor, shearFactor;  // as for HertzMindlin
  T strength, coneFactor, frictionGain, frictionDecay;

  struct History {
    T blunting;  // R - R*
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T ratio = 0.5 * pi * strength / young, strain = ratio * ratio;
    const T needed = (contact.overlap - strain * contact.effectiveRadius) / (strain + coneFactor);
    history.blunting = select(contact.touches, maximum(history.blunting, needed), T{});
    const T radius = contact.effectiveRadius + history.blunting;
    const T elasticOverlap = maximum(T{}, contact.overlap - history.blunting * coneFactor);
    const T patchRadius = squareRoot(radius * elasticOverlap);
    const T dashpot = squareRoot(contact.effectiveMass * patchRadius);
    const T stiffness = 2 * young * patchRadius, elastic = (2.0 / 3) * stiffness * elasticOverlap;
    const T force = dampedForce(elastic, normalFactor * dashpot, contact.opening, T{});
    response.plasticForce += elastic;
    response.viscousForce += force - elastic;
    response.stored += 0.4 * elastic * elasticOverlap;
    response.normalStiffness += stiffness;
    response.normalDamping += normalFactor * dashpot;
    response.grip = {force, 8 * shearModulus * patchRadius, shearFactor * dashpot};
    response.friction += frictionGain / (1 + frictionDecay * (4 / (3 * pi)) * young * patchRadius / radius);
  }
};

}  // namespace scree
