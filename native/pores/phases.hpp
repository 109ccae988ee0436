#pragma once

// Liquid and gas at rest in the pores. Each pore holds one of them, and a change of the capillary pressure
// moves the menisci as far as they can go. The free gas is at pressure 0.

#include <memory>

#include "pores/network.hpp"

namespace scree {

struct Wetting {
  double tension = 0;  // N/m, times the cosine of the contact angle
  int gasFace = 5, liquidFace = 4;
  bool trapping = true;
  bool closedSides = false;
  bool startsDry = false;
  Vector weight;  // N/m3, of the liquid

  template <class Archive>
  void archive(Archive& fields) {
    fields(tension, gasFace, liquidFace, trapping, closedSides, startsDry, weight);
  }
};

// The pores of one phase that are joined to one another.
struct Clusters {
  std::vector<uint32_t> of;  // by pore
  std::vector<bool> isFree;  // whether each reaches its phase's own face
};

class Phases {
 public:
  std::unique_ptr<Network> network;
  std::vector<uint8_t> wet;      // by pore
  double capillaryPressure = 0;  // Pa, at the middle of the liquid's face
  int meshes = 0;

  void remesh(Sample sample, const Wetting& wetting);

  // Drains if the pressure has risen, and imbibes if it has fallen.
  void settle(double pressure, const Wetting& wetting);

  // Whether a pore's volume counts in the saturation.
  [[nodiscard]] bool counts(uint32_t pore) const;

  [[nodiscard]] Clusters clusters() const;

  // Of the phase in each pore, less the liquid's hydrostatic part (Pa).
  [[nodiscard]] std::vector<double> pressures() const;
  [[nodiscard]] double hydrostaticAt(uint32_t pore, const Vector& point) const;

  [[nodiscard]] std::vector<Vector> forces(const Sample& now) const;

  // The network goes separately.
  template <class Archive>
  void archive(Archive& fields) {
    fields(wet, held_, capillaryPressure, meshes, wetting_, draining_);
  }

 private:
  [[nodiscard]] bool touches(uint32_t pore, int face) const;
  [[nodiscard]] bool touchesAny(uint32_t pore) const {
    return network->isFace(network->cornersOf(pore)[3].body);
  }
  [[nodiscard]] double suctionAt(const Vector& point) const;
  [[nodiscard]] bool passes(uint32_t link);
  void fillReservoirs();
  void invade();

  Wetting wetting_;
  bool draining_ = true;
  std::vector<double> held_;          // by pore: the capillary pressure when its cluster was last free
  std::vector<double> entry_, body_;  // radii by link and by pore; negative until they are needed
};

}  // namespace scree
