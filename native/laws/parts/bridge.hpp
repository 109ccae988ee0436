#pragma once

// A pendular bridge of liquid. It forms when the surfaces meet, pulls as at no gap while they overlap, and
// breaks at
//   gap = (1 + angle / 2) (V^(1/3) + 0.1 V^(2/3))       (Willett et al. 2000)
// Lengths here are in units of R = 2 R*, and forces of 2 pi R tension. A bridge has a given volume, or else
// takes from each sphere's film the part that the other sphere shades (Shi and McCarthy 2008), and gives half
// back to each.

#include "laws/part.hpp"

namespace scree {

template <class T>
struct BridgeForce {
  T pull, rupture, volume;
};

template <class T>
BridgeForce<T> withWillettRupture(T pull, T volume, T angle) {
  const T side = power(volume, 1.0 / 3);
  return {pull, (1 + 0.5 * angle) * side * (1 + 0.1 * side), volume};
}

template <template <class> class Model, class T>
struct Bridge {
  T surfaceTension, volume;  // a volume of 0 is taken from the films
  Model<T> model;

  struct History {
    T volume, gap, pull, energy;
  };

  // The solid angle that a neighbour fills. A wall would fill half, which three in a corner could not have.
  static T shaded(T own, T other) {
    const T sine = other / (own + other);
    return select(other > 0, minimum(0.5 * (1 - squareRoot(1 - sine * sine)), splat(0.25)), splat(0.25));
  }

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T radius = 2 * contact.effectiveRadius, cube = radius * radius * radius;
    const Mask<T> existed = history.volume > 0, forms = ~existed & (contact.gap <= 0), migrates = volume == 0;
    const T from1 = maximum(contact.film1, T{}) * shaded(contact.radius1, contact.radius2);
    const T from2 = maximum(contact.film2, T{}) * shaded(contact.radius2, contact.radius1);
    const T held =
        select(migrates, select(forms, from1 + from2, history.volume), volume * oneIf(forms | existed));
    const BridgeForce<T> bridge =
        model.at(maximum(contact.gap, T{}) / radius, maximum(held / cube, splat(1e-30)), contact);
    const Mask<T> holds = (held > 0) & (contact.gap < bridge.rupture * radius);
    const T pull = select(holds, 2 * pi * radius * surfaceTension * bridge.pull, T{});

    const T returned = select(migrates & ~holds, held, T{}),
            share = select(contact.radius1 > 0, splat(0.5), T{});
    response.filmGain1 = share * returned - select(migrates & forms, from1, T{});
    response.filmGain2 = (1 - share) * returned - select(migrates & forms, from2, T{});

    // Most of the forces have no closed integral, so the work done on the bridge is summed.
    const T energy = select(forms, pull * contact.gap,
                            history.energy + 0.5 * (pull + history.pull) * (contact.gap - history.gap));
    history = {select(holds, held, T{}), contact.gap, pull, select(holds, energy, T{})};
    response.plasticForce -= pull;
    response.stored += history.energy;
    response.holds += oneIf(holds);
    response.liquid = select(holds, bridge.volume * cube, T{});
  }
};

}  // namespace scree
