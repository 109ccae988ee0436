#pragma once

// The rolling and twisting resistance of the plain laws, on the load that friction acts on.

#include "laws/part.hpp"
#include "laws/rolling.hpp"

namespace scree {

template <class T>
struct RollingSprings {
  T rollingFriction, twistingFriction;

  struct History {
    static constexpr int vectors = 1;
    Row<T> rows[2];
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    Contact<T> turned = contact;
    turned.twistRate = T{};
    const Couple<T> couple =
        resistRolling(turned, response.grip, {{rollingFriction, twistingFriction, T{}}, T{}}, history.rows);
    response.couple = response.couple + couple.total - couple.viscous;
    response.viscousCouple = response.viscousCouple + couple.viscous;
    response.stored += couple.energy;
  }
};

}  // namespace scree
