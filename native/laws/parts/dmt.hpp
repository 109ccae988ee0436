#pragma once

// The adhesion of small, stiff spheres (Derjaguin, Muller and Toporov 1975): a pull of 4 pi (surface energy)
// R* while they touch. Friction acts on the repulsion alone.

#include "laws/part.hpp"

namespace scree {

template <class T>
struct Dmt {
  T surfaceEnergy;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T pull = 4 * pi * surfaceEnergy * contact.effectiveRadius * oneIf(contact.touches);
    response.elasticForce -= pull;
    response.potential -= pull * contact.overlap;
  }
};

}  // namespace scree
