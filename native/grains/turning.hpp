#pragma once

// The rotation of a body that is no sphere, by SPIRAL (del Valle et al. 2024): Euler's equations give the
// spin at the half step, by a Runge-Kutta method of third order, and the orientation turns by its
// exponential. The state here is the angular momentum in space, so that only torques change it.

#include "grains/lists.hpp"
#include "step/ledger.hpp"

namespace scree {

// Takes the torques out of the loads of the own bodies in a range, and turns them. `ledger` may be null.
// False if some state is not finite.
bool turnGrains(Scene& scene, std::span<const Stance> stances, Range range, const Integration& step,
                Ledger* ledger);

// Gives a body the angular momentum of its spin.
void startTurning(Scene& scene, size_t body);

}  // namespace scree
