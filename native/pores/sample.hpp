#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "bodies/cell.hpp"

namespace scree {

// A fault of the user's scene or options. Its text is shown as it is.
struct PoreError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A plane that bounds the fluid: a wall, or else where the spheres end.
struct Face {
  bool exists = false;  // along a periodic axis it does not
  bool steered = false;
  Vector point, normal;  // the normal points into the sample
  Vector velocityAtOrigin, spin;

  [[nodiscard]] double distanceTo(const Vector& position) const { return dot(position - point, normal); }
  [[nodiscard]] Vector footOf(const Vector& position) const {
    return position - normal * distanceTo(position);
  }
  [[nodiscard]] Vector velocityAt(const Vector& position) const {
    return velocityAtOrigin + cross(spin, position);
  }

  template <class Archive>
  void archive(Archive& fields) {
    fields(exists, steered, point, normal, velocityAtOrigin, spin);
  }
};

// The parallelepiped between the faces and the periodic boundaries.
struct Box {
  Vector origin;
  Matrix edges;
  Vector faceArea;  // across each axis
  double volume;

  [[nodiscard]] Vector centre() const { return origin + (edges.x + edges.y + edges.z) * 0.5; }
};

// The solid at one moment. Spheres are in order of id.
struct Sample {
  std::vector<uint32_t> id;
  std::vector<Vector> position;
  std::vector<double> radius;
  std::array<Face, 6> faces;
  Cell cell;

  [[nodiscard]] uint32_t count() const { return static_cast<uint32_t>(id.size()); }

  [[nodiscard]] Box box() const {
    Matrix across = cell.fractions.transposed();
    Vector lower;
    for (size_t face = 0; face < 6; face += 2) {
      if (!faces[face].exists) continue;
      const double width = faces[face].distanceTo(faces[face + 1].point);
      if (!(width > 0 && length(faces[face].normal + faces[face + 1].normal) < 1e-6))
        throw PoreError(
            "two opposite faces have crossed, or are not parallel. Check their places and motions.");
      across[static_cast<int>(face / 2)] = faces[face].normal * (1 / width);
      lower[static_cast<int>(face / 2)] = dot(faces[face].normal, faces[face].point) / width;
    }
    const Matrix edges = across.transposed().inverse();
    const double volume = edges.determinant();
    return {edges.apply(lower), edges, Vector{length(across.x), length(across.y), length(across.z)} * volume,
            volume};
  }

  template <class Archive>
  void archive(Archive& fields) {
    std::vector<double> ids(id.begin(), id.end());
    fields(ids, position, radius, faces, cell.edges);
    id.assign(ids.begin(), ids.end());
    cell = Cell::of(cell.edges);
  }
};

// From 0 to 1, by the finaliser of MurmurHash3.
inline double scatterOf(uint32_t key) {
  key = (key ^ (key >> 16)) * 0x85EBCA6B + 0x9E3779B9;
  key = (key ^ (key >> 13)) * 0xC2B2AE35;
  return (key ^ (key >> 16)) * 0x1p-32;
}

}  // namespace scree
