#pragma once

// The heat of the pore fluid, between two solutions for it.

#include "pores/flow.hpp"

namespace scree {

struct FluidProperties {
  double density = 0, heatCapacity = 0, conductivity = 0;  // kg/m3, J/(kg K), W/(m K)
  double expansion = 0;                                    // 1/K, of volume
  double initial = 0;                                      // K
  double nusselt = 0;                                      // or 0, for the correlation
  std::vector<double> temperatures, viscosities;           // K and Pa s; empty if the viscosity is the flow's
  std::array<int, 6> faceWalls{};

  [[nodiscard]] double viscosityAt(double temperature, double otherwise) const;

  template <class Archive>
  void archive(Archive& fields) {
    fields(density, heatCapacity, conductivity, expansion, initial, nusselt, temperatures, viscosities,
           faceWalls);
  }
};

struct FluidHeat {
  // By pore. The mesh stays while the spheres move, so `content` follows the fluxes and not the geometry.
  std::vector<double> temperature;  // K
  std::vector<double> content;      // m3 of fluid, at its given density
  std::vector<double> swelling;     // m3 that it has expanded by, and that the flow has yet to see
  std::vector<double> viscosity;    // Pa s that the throats have now; empty if that is the flow's

  // By throat.
  std::vector<double> passed;  // m3, in the last `passedFor` seconds
  std::vector<double> flux;    // m3/s that last carried heat; may be empty
  double passedFor = 0;        // s; negated once they have carried heat, as they do until the next solution

  double perVolume = 0;  // J/(m3 K)
  double booked = 0;  // J: its heat when that was last kept, with what has come and gone with spheres since
  double kept = 0;    // J: the first part of that

  FluidHeat() = default;
  FluidHeat(const Network& network, const FluidProperties& properties);

  [[nodiscard]] bool fits(const Network& network) const;

  // J
  [[nodiscard]] double heat() const;

  // After each solution of the flow.
  void record(const Flow& flow, double span);

  // Onto a new mesh. With the same spheres, the fluid's amount and its heat stay.
  void carry(const Network& fresh, std::span<const uint32_t> forebears, bool sameSpheres);

  // Scales the contents to this volume (m3), and moves the temperatures within their range to this mean.
  void impose(double volume, double mean);

  template <class Archive>
  void archive(Archive& fields) {
    fields(temperature, content, swelling, viscosity, passed, flux, passedFor, perVolume, booked, kept);
  }
};

double totalOf(std::span<const double> values);
double productOf(std::span<const double> first, std::span<const double> second);

}  // namespace scree
