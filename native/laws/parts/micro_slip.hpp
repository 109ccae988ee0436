#pragma once

// The micro-slip of Mindlin and Deresiewicz (1953), in which slip spreads inwards from the rim of the
// contact:
//   Fs = friction Fn (1 - (1 - s / s*)^(3/2))       s* = 1.5 friction Fn / ks
// Each of eight rings is a spring of ks / 8 with a slider of its own (Iwan 1966). They follow that curve
// within 0.6% of friction Fn, and Masing's rule on unloading, along any path in the plane of the contact.

#include "laws/friction_spring.hpp"
#include "laws/part.hpp"

namespace scree {

template <class T>
struct MicroSlip {
  static constexpr int rings = 8;

  struct History {
    static constexpr int vectors = rings;
    Vector3<T> stretch[rings];
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const Grip<T>& grip = response.grip;
    const T factor = stretchFactor(magnitude(response.stretchedAt), grip.stiffness);
    const T limit = response.friction * maximum(T{}, grip.normalForce), stiffness = grip.stiffness / rings;
    const T farthest = select(stiffness > 0, 1.5 * limit / (grip.stiffness * contact.alpha), T{});
    Vector3<T> total{};
    for (int ring = 0; ring < rings; ++ring) {
      // The mean of 1 - t^2 over the ring, where t is the tangent stiffness over ks.
      const double share = 1 - (ring * (ring + 1) + 1.0 / 3) / (rings * rings);
      Vector3<T>& stretch = history.stretch[ring];
      stretch = stretch * factor + contact.slip * contact.timeStep;
      stretch = stretch * factorWithin(length(stretch), share * farthest);
      total = total + stretch;
      response.stored += 0.5 * stiffness * dot(stretch, stretch);
    }
    const Vector3<T> force = total * (-stiffness * contact.alpha);
    const Vector3<T> viscous = contact.slip * (-grip.damping * contact.alpha);
    const T room = maximum(T{}, limit - length(force));
    response.shearForce = response.shearForce + force;
    response.viscousShear = response.viscousShear + viscous * factorWithin(length(viscous), room);
    response.stretchedAt = grip.stiffness;
    response.shearStiffness += grip.stiffness;
    response.shearDamping += grip.damping;
  }
};

}  // namespace scree
