#pragma once

// The pores and throats of a sample as it was when it was meshed.

#include <span>

#include "pores/topology.hpp"

namespace scree {

struct Pore {
  Vector centre;      // of equal power to its spheres, and on its faces
  double volume;      // of the polyhedron between the spheres' centres and their feet on the faces
  double voidVolume;  // less the spheres' sectors
};

// The triangle between two pores. With a face as a corner it reaches to that face's plane.
struct Throat {
  uint32_t from, to;
  std::array<uint32_t, 3> bodies;
  std::array<double, 3>
      areas;           // m2 on which a difference of pressure pushes each body; they add up to the whole
  Vector normal;       // from `from` to `to`
  Vector span;         // between their centres
  double conductance;  // m3: the flux is this times the difference of pressure, over the viscosity
  double opening;      // m: its open area over its length, for conduction in the fluid
};

// Where a pore meets a face.
struct Patch {
  uint32_t pore, face;
  double area;
  Vector point;
};

// How throats conduct.
struct Conduction {
  bool slip = false;
  double permeability = 0;  // m2, in place of what the geometry gives; or 0

  bool operator==(const Conduction&) const = default;

  template <class Archive>
  void archive(Archive& fields) {
    fields(slip, permeability);
  }
};

class Network {
 public:
  const Sample sample;
  const Conduction conduction;
  const Box box;
  const Topology topology;
  std::vector<Pore> pores;
  std::vector<Throat> throats;
  std::vector<Patch> patches;         // in order of pore
  std::vector<uint32_t> throatLinks;  // for each throat, that of its side of `from`

  Network(Sample meshed, const Conduction& how);

  [[nodiscard]] bool isFace(uint32_t body) const { return body >= sample.count(); }
  [[nodiscard]] const Face& faceOf(const Corner& corner) const {
    return sample.faces[corner.body - sample.count()];
  }
  [[nodiscard]] double radiusOf(const Corner& corner) const { return radii_[corner.body]; }
  [[nodiscard]] Vector positionOf(const Corner& corner) const {
    const Vector& own = positions_[corner.body];
    return corner.isImage() ? own + sample.cell.edges.apply(corner.periods()) : own;
  }
  [[nodiscard]] const std::array<Corner, 4>& cornersOf(uint32_t pore) const {
    return topology.pores[pore].corners;
  }

  // The three corners of the side that a link names, spheres first.
  [[nodiscard]] std::array<Corner, 3> sideOf(uint32_t link) const;

  // Its area times its normal out of the pore.
  [[nodiscard]] Vector areaOf(uint32_t link) const;

  // The mean of its polygon's corners.
  [[nodiscard]] Vector middleOf(uint32_t link) const;

  // What to add to the positions of the neighbour there to put it beside this pore.
  [[nodiscard]] Vector shiftOf(uint32_t link) const;

  // The volume of a sphere's sector within a pore.
  [[nodiscard]] double solidOf(uint32_t pore, int corner) const;

  // The point of some faces' common line or corner that is nearest to `position`.
  [[nodiscard]] Vector footOn(std::span<const Corner> faces, const Vector& position) const;

 private:
  // A side as a flat polygon, from its first sphere on.
  struct Outline {
    std::array<Vector, 4> points;
    int count, spheres;
  };

  [[nodiscard]] Outline outlineOf(const std::array<Corner, 3>& side) const;
  [[nodiscard]] Vector centreOf(uint32_t pore) const;
  [[nodiscard]] Throat throatOf(uint32_t link) const;
  void measure(uint32_t pore);

  // By body.
  std::vector<Vector> positions_;
  std::vector<double> radii_;
};

}  // namespace scree
