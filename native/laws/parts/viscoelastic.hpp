#pragma once

// Hertz's law for a viscoelastic solid, whose restitution falls with speed (Brilliantov et al. 1996):
//   Fn = k overlap^(3/2) - (3/2) A k overlap^(1/2) vn       k = (4/3) E* sqrt(R*)
// The rebound depends only on  loss = A (k / m*)^(2/5) speed^(1/5)  (Mueller and Poeschel 2011), so a
// restitution at one speed gives A for each pair. Shear has the same relaxation time.

#include "laws/parts/plain.hpp"

namespace scree {

template <class T>
struct Viscoelastic {
  T young, shearModulus;
  T relaxationTime;  // A (s), or 0
  T lossPerSpeed;    // loss / speed^(1/5), or 0
  T tension;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T hertz = (4.0 / 3) * young * squareRoot(contact.effectiveRadius);
    const T time = relaxationTime + lossPerSpeed * power(contact.effectiveMass / hertz, 0.4);
    const T patchRadius = squareRoot(contact.effectiveRadius * contact.overlap);
    const T stiffness = 2 * young * patchRadius, shearStiffness = 8 * shearModulus * patchRadius;
    const T elastic = (2.0 / 3) * stiffness * contact.overlap;
    const T force = dampedForce(elastic, time * stiffness, contact.opening, tension);
    response.elasticForce += elastic;
    response.viscousForce += force - elastic;
    response.potential += 0.4 * elastic * contact.overlap;
    response.normalStiffness += stiffness;
    response.normalDamping += time * stiffness;
    response.grip = {force, shearStiffness, time * shearStiffness};
  }
};

}  // namespace scree
