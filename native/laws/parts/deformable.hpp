#pragma once

// Spheres that keep their volume (Haustein, Gladkyy and Schwarze 2017): each bulges by what its contacts cut
// from it.
//   cap = pi h^2 (R - h / 3)       h is its share of the overlap, and R its swollen radius
// The caps are those of the next step, as a swelling that lagged would feed vibrations.

#include "laws/part.hpp"

namespace scree {

template <class T>
struct Deformable {
  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T depth = maximum(T{}, -contact.gap - contact.opening * contact.timeStep);
    const T first = select(contact.radius1 > 0, depth * contact.effectiveRadius / contact.radius1, T{});
    const auto cap = [](T height, T radius) {
      height = minimum(height, radius);
      return pi * height * height * (radius - height / 3);
    };
    response.cap1 = cap(first, contact.radius1 + contact.swelling1);
    response.cap2 = cap(depth - first, contact.radius2 + contact.swelling2);
  }
};

}  // namespace scree
