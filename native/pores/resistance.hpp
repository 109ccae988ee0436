#pragma once

// How hard the fluid resists motion, which bounds the time step and the gains of servos.

#include "pores/system.hpp"

namespace scree {

// A rate (1/s) that no mode of the spheres' motion is damped faster than, over any span up to `longest` (s)
// and up to the inverse of that rate. `mobility` is one over each body's mass, or 0 if it is fixed.
double dampingRate(System& system, std::span<const double> mobility, double longest);

// Against a face's motion along its normal, with all else still.
struct Resistance {
  double stiffness = 0;  // N/m
  double damping = -1;   // N s/m; negative until it is known

  template <class Archive>
  void archive(Archive& fields) {
    fields(stiffness, damping);
  }
};

Resistance faceResistance(System& system, uint32_t face, double span);

}  // namespace scree
