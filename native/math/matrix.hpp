#pragma once

#include "math/vector.hpp"

namespace scree {

// Three columns, zero at first.
struct Matrix {
  Vector x, y, z;

  [[gnu::always_inline]] static Matrix identity() { return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}; }

  [[gnu::always_inline]] Vector& operator[](int column) { return column == 0 ? x : (column == 1 ? y : z); }
  [[gnu::always_inline]] const Vector& operator[](int column) const {
    return column == 0 ? x : (column == 1 ? y : z);
  }

  template <class T>
  [[nodiscard, gnu::always_inline]] Vector3<T> apply(const Vector3<T>& a) const {
    return {a.x * x.x + a.y * y.x + a.z * z.x, a.x * x.y + a.y * y.y + a.z * z.y,
            a.x * x.z + a.y * y.z + a.z * z.z};
  }

  [[nodiscard]] Matrix transposed() const { return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}; }
  [[nodiscard]] double determinant() const { return dot(x, cross(y, z)); }

  // Frobenius's norm, which no stretch of a unit vector exceeds.
  [[nodiscard]] double norm() const { return __builtin_sqrt(dot(x, x) + dot(y, y) + dot(z, z)); }

  [[nodiscard]] Matrix inverse() const {
    const double factor = 1 / determinant();
    return Matrix{cross(y, z) * factor, cross(z, x) * factor, cross(x, y) * factor}.transposed();
  }
};

inline Matrix operator+(const Matrix& a, const Matrix& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Matrix operator*(const Matrix& a, double factor) { return {a.x * factor, a.y * factor, a.z * factor}; }
inline Matrix operator*(const Matrix& a, const Matrix& b) {
  return {a.apply(b.x), a.apply(b.y), a.apply(b.z)};
}

// a b^T
inline Matrix outer(const Vector& a, const Vector& b) { return {a * b.x, a * b.y, a * b.z}; }

inline Matrix matrixAt(const double* columns) {
  return {vectorAt(columns), vectorAt(columns + 3), vectorAt(columns + 6)};
}

// exp(a) - 1 by Cayley's form (1 - a/2)^-1 a: of second order, and exact for simple shear and for the
// lengths under a rotation.
inline Matrix incrementOf(const Matrix& a) { return (Matrix::identity() + a * -0.5).inverse() * a; }

}  // namespace scree
