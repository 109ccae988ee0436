#pragma once

#include <cmath>
#include <numbers>

#include "math/vector.hpp"

namespace scree {

struct SineCosine {
  double sine, cosine;
};

// Of an angle given in whole turns. A series, because libm's last bit differs between machines.
inline SineCosine sineCosine(double turns) {
  const double fraction = turns - std::floor(turns);
  const double quarters = std::floor(4 * fraction + 0.5);
  const double angle = 2 * std::numbers::pi * (fraction - quarters / 4);  // within pi/4
  double sine = 1, cosine = 1;
  for (int term = 18; term > 0; term -= 2) {
    sine = 1 - sine * angle * angle / (term * (term + 1));
    cosine = 1 - cosine * angle * angle / (term * (term - 1));
  }
  sine *= angle;
  if (quarters == 1) return {cosine, -sine};
  if (quarters == 2) return {-sine, -cosine};
  if (quarters == 3) return {-cosine, sine};
  return {sine, cosine};
}

// A rotation matrix, as the images of the three axes.
struct Rotation {
  Vector x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};

  // Rodrigues' formula; `axis` has unit length.
  static Rotation about(const Vector& axis, double turns) {
    const SineCosine angle = sineCosine(turns);
    const auto turn = [&](const Vector& a) {
      const Vector across = tangential(a, axis);
      return (a - across) + across * angle.cosine + cross(axis, a) * angle.sine;
    };
    return {turn({1, 0, 0}), turn({0, 1, 0}), turn({0, 0, 1})};
  }

  // Of a unit quaternion.
  static Rotation of(const Vector& axis, double scalar) {
    const auto [x, y, z] = axis;
    return {{1 - 2 * (y * y + z * z), 2 * (x * y + scalar * z), 2 * (x * z - scalar * y)},
            {2 * (x * y - scalar * z), 1 - 2 * (x * x + z * z), 2 * (y * z + scalar * x)},
            {2 * (x * z + scalar * y), 2 * (y * z - scalar * x), 1 - 2 * (x * x + y * y)}};
  }

  [[nodiscard]] Rotation after(const Rotation& first) const {
    return {apply(first.x), apply(first.y), apply(first.z)};
  }
  [[nodiscard]] Vector apply(const Vector& a) const { return x * a.x + y * a.y + z * a.z; }
  [[nodiscard]] Vector undo(const Vector& a) const { return {dot(x, a), dot(y, a), dot(z, a)}; }
};

// A rigid displacement: turn about the origin, then shift.
struct Pose {
  Rotation rotation;
  Vector shift;

  [[nodiscard]] Vector apply(const Vector& point) const { return rotation.apply(point) + shift; }
  [[nodiscard]] Vector undo(const Vector& point) const { return rotation.undo(point - shift); }

  [[nodiscard]] Pose after(const Pose& first) const {
    return {rotation.after(first.rotation), apply(first.shift)};
  }
};

// Turns `a` by the shortest rotation that takes the unit vector `from` to `to`, which is not its opposite.
inline Vector turnBetween(const Vector& a, const Vector& from, const Vector& to) {
  const Vector axis = cross(from, to), once = cross(axis, a);
  return a + once + cross(axis, once) * (1 / (1 + dot(from, to)));
}

}  // namespace scree
