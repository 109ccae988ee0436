#pragma once

// Two bubbles or drops pressed together (Chan, Klaseboer and Manica 2011):
//   overlap / R = x ln(4 / x)       x = Fn / (2 pi tension R)       R is the mean radius
// Beyond x = 0.1, where that theory ends, the force goes on as an exponential with the same slope.

#include "laws/parts/plain.hpp"

namespace scree {

template <class T>
struct Bubble {
  T surfaceTension, viscosity;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    constexpr double last = 0.1, lastLogarithm = 3.6888794541139363, lastStrain = last * lastLogarithm;
    const T radius = select(contact.radius1 > 0, 0.5 * (contact.radius1 + contact.radius2), contact.radius2);
    const T strain = contact.overlap / radius, within = minimum(strain, splat(lastStrain));
    // Newton's method on y - ln y = ln(4 / strain), for y = ln(4 / x).
    const T target = logarithm(4 / maximum(within, splat(1e-100)));
    T y = target + logarithm(target);
    for (int round = 0; round < 3; ++round) y -= (y - logarithm(y) - target) * y / (y - 1);
    const T x = within / y, length = x * (y - 1);
    const T growth = exponential((strain - within) / (last * (lastLogarithm - 1)));

    const T line = 2 * pi * surfaceTension, elastic = line * radius * x * growth;
    const T present = oneIf(contact.touches), damping = viscosity * present;
    const T force = dampedForce(elastic, damping, contact.opening, T{});
    response.elasticForce += elastic;
    response.viscousForce += force - elastic;
    response.potential += line * radius * radius * x * (x * (0.5 * y - 0.25) + length * (growth - 1));
    response.normalStiffness += line * growth / (y - 1) * present;
    response.normalDamping += damping;
    response.grip = {force, T{}, damping};
  }
};

}  // namespace scree
