#pragma once

// Luding's (2008) elastic-plastic adhesive contact, with the limit branch of Singh et al. (2015).
//   Fn = k2 (overlap - dent), between k1 overlap and -kc overlap
//   k2 = k1 + (kp - k1) deepest / limit       dent = (1 - k1 / k2) deepest
//   limit = kp / (kp - k1) * depth * 2 R*, beyond which the contact is elastic
// Friction acts on Fn + kc overlap.

#include "laws/part.hpp"

namespace scree {

template <class T>
struct Luding {
  T loading, unloading, adhesive, depth, viscosity, shearStiffness;

  struct History {
    T deepest;
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T overlap = contact.overlap, present = oneIf(contact.touches);
    const T limit = unloading / (unloading - loading) * depth * 2 * contact.effectiveRadius;
    const T slope = (unloading - loading) / limit;
    // The deepest overlap whose unloading line meets the adhesive branch here.
    const T pulledBack = 0.5 * (overlap + squareRoot(overlap * (overlap + 4 * (loading + adhesive) / slope)));
    history.deepest = minimum(minimum(maximum(history.deepest, overlap), pulledBack), limit);
    const T stiffness = loading + slope * history.deepest;
    const T force = stiffness * overlap - slope * history.deepest * history.deepest;
    const T damping = viscosity * present, viscous = -damping * contact.opening;
    response.plasticForce += force;
    response.viscousForce += viscous;
    response.stored += 0.5 * force * force / stiffness;
    response.normalStiffness += maximum(unloading, adhesive) * present;
    response.normalDamping += damping;
    response.grip = {force + adhesive * overlap + viscous, shearStiffness * present, damping};
  }
};

}  // namespace scree
