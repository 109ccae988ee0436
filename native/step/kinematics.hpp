#pragma once

#include "math/vector.hpp"

namespace scree {

// The fields of that name in Contact, laws/contact.hpp.
template <class T>
struct Kinematics {
  T opening;
  Vector3<T> slip;
  T twistRate;
};

// `velocity` is that of centre 2, relative to centre 1 or to the surface of a wall, whose radius is 0.
template <class T>
[[gnu::always_inline]] inline Kinematics<T> kinematics(const Vector3<T>& normal, T alpha,
                                                       const Vector3<T>& velocity, const Vector3<T>& spin1,
                                                       T radius1, const Vector3<T>& spin2, T radius2) {
  const T opening = dot(velocity, normal);
  return {opening, (velocity - normal * opening) * alpha - cross(spin1 * radius1 + spin2 * radius2, normal),
          0.5 * dot(spin1 + spin2, normal)};
}

}  // namespace scree
