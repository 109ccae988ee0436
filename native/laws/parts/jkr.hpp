#pragma once

// The adhesion of large, soft spheres (Johnson, Kendall and Roberts 1971), with w twice the surface energy:
//   a0^3 = 2 pi w R*^2 / E*       x = sqrt(patch radius / a0)
//   overlap = (a0^2 / R*) (x^4 - x)       Fn = (4 E* a0^3 / R*) (x^6 / 3 - x^3 / 2)
// The surfaces snap together when they meet, and part where x^3 = 1/4. Friction acts on Fn plus twice the
// pull-off force, 1.5 pi w R* (Thornton and Yin 1991).

#include "laws/parts/plain.hpp"

namespace scree {

template <class T>
struct Jkr {
  T young, shearModulus, normalFactor, shearFactor;  // as for HertzMindlin
  T surfaceEnergy;

  struct History {
    T attached;
  };

  // The stable root of x^4 - x = approach, by Newton's method from above.
  static T solve(T approach) {
    constexpr double neck = 0.6299605249474366, parting = -0.75 * neck;
    T x = neck + squareRoot(maximum(approach - parting, T{}) / (6 * neck * neck));
    for (int round = 0; round < 2; ++round) x = squareRoot(squareRoot(maximum(approach + x, T{})));
    for (int round = 0; round < 5; ++round) {
      const T cube = x * x * x;
      x = maximum(x - (x * cube - x - approach) / maximum(4 * cube - 1, splat(1e-8)), splat(neck));
    }
    return x;
  }

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T radius = contact.effectiveRadius, line = 4 * pi * surfaceEnergy * radius;
    const T patch = power(line * radius / young, 1.0 / 3), depth = patch * patch / radius;
    const T approach = -contact.gap / depth;
    history.attached = oneIf((approach >= 0) | ((history.attached > 0) & (approach > -0.4724703937105774)));
    const T x = solve(approach), cube = x * x * x, scale = 4 * line * history.attached;
    const T patchRadius = patch * x * x * history.attached;
    const T dashpot = squareRoot(contact.effectiveMass * patchRadius);
    const T force = scale * cube * (cube / 3 - 0.5), load = force + 0.375 * scale;
    const T damped = dampedForce(load, normalFactor * dashpot, contact.opening, T{});
    response.plasticForce += force;
    response.viscousForce += damped - load;
    response.stored += scale * depth * x * cube * ((2.0 / 15 * cube - 1.0 / 3) * cube + 0.125);
    response.normalStiffness += 2 * young * patchRadius;
    response.normalDamping += normalFactor * dashpot;
    response.holds += history.attached;
    response.grip = {damped, 8 * shearModulus * patchRadius, shearFactor * dashpot};
  }
};

}  // namespace scree
