#pragma once

namespace scree {

// T is double, or the lanes of a vector register.
template <class T>
struct Vector3 {
  T x{}, y{}, z{};

  [[gnu::always_inline]] T& operator[](int axis) { return axis == 0 ? x : (axis == 1 ? y : z); }
  [[gnu::always_inline]] const T& operator[](int axis) const { return axis == 0 ? x : (axis == 1 ? y : z); }
};

using Vector = Vector3<double>;

template <class T>
[[gnu::always_inline]] inline Vector3<T> operator+(const Vector3<T>& a, const Vector3<T>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class T>
[[gnu::always_inline]] inline Vector3<T> operator-(const Vector3<T>& a, const Vector3<T>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class T>
[[gnu::always_inline]] inline Vector3<T> operator-(const Vector3<T>& a) {
  return {-a.x, -a.y, -a.z};
}

template <class T, class Scalar>
[[gnu::always_inline]] inline Vector3<T> operator*(const Vector3<T>& a, const Scalar& factor) {
  return {a.x * factor, a.y * factor, a.z * factor};
}

template <class T>
[[gnu::always_inline]] inline T dot(const Vector3<T>& a, const Vector3<T>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

template <class T>
[[gnu::always_inline]] inline Vector3<T> cross(const Vector3<T>& a, const Vector3<T>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// The part of `a` at right angles to the unit vector `normal`.
template <class T>
[[gnu::always_inline]] inline Vector3<T> tangential(const Vector3<T>& a, const Vector3<T>& normal) {
  return a - normal * dot(a, normal);
}

[[gnu::always_inline]] inline double length(const Vector& a) { return __builtin_sqrt(dot(a, a)); }

[[gnu::always_inline]] inline Vector vectorAt(const double* values) {
  return {values[0], values[1], values[2]};
}

[[gnu::always_inline]] inline void writeVector(double* values, const Vector& a) {
  values[0] = a.x;
  values[1] = a.y;
  values[2] = a.z;
}

}  // namespace scree
