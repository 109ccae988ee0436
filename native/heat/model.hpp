#pragma once

// How spheres hold heat and pass it through their contacts.

#include <bit>
#include <cstdint>
#include <vector>

namespace scree {

// A property that was not given is 0.
struct ThermalMaterial {
  double conductivity;  // W/(m K)
  double heatCapacity;  // J/(kg K)
  double expansion;     // 1/K, of length
  double compliance;    // 1/Pa: (1 - poisson^2) / young, of the real material
  double initial;       // K; negative if it is the model's

  template <class Archive>
  void archive(Archive& fields) {
    fields(conductivity, heatCapacity, expansion, compliance, initial);
  }
};

enum class Conductance : uint8_t { none, radii, overlap, hertz };

struct HeatModel {
  Conductance conductance = Conductance::none;
  double initial = 0;                      // K
  bool friction = false, viscous = false;  // which losses of the contacts warm the spheres

  [[nodiscard]] bool isOn() const { return conductance != Conductance::none; }
};

// By Halley's method, since libm's differs between machines.
inline double cubeRoot(double value) {
  if (!(value > 1e-300)) return 0;
  auto root = std::bit_cast<double>(std::bit_cast<uint64_t>(value) / 3 + 0x2A9F7893782DA1CE);
  for (int round = 0; round < 2; ++round) {
    const double cube = root * root * root;
    root *= (cube + 2 * value) / (2 * cube + value);
  }
  return root;
}

// A wall is the first body, and has radius 0.
struct Touching {
  const ThermalMaterial &first, &second;
  double radius1, radius2, overlap;  // m
  double force;                      // N, of the normal spring
};

// W/K
inline double conductanceOf(Conductance kind, const Touching& contact) {
  const auto& [first, second, radius1, radius2, overlap, force] = contact;
  if (kind == Conductance::hertz) {
    // Each side of a circle of radius a has the resistance 1 / (4 k a) (Batchelor and O'Brien 1977). The
    // circle is that which the real materials would make under this force.
    const double effectiveRadius = radius1 > 0 ? radius1 * radius2 / (radius1 + radius2) : radius2;
    const double circle = cubeRoot(0.75 * force * effectiveRadius * (first.compliance + second.compliance));
    return 4 * circle / ((first.conductivity > 0 ? 1 / first.conductivity : 0) + 1 / second.conductivity);
  }
  // G = 4 k r1 r2 / d, or 4 k a^2 / d. A wall is halfway to the sphere's mirror image.
  const double distance = radius1 + radius2 - overlap;
  if (!(distance > 0)) return 0;
  double square = radius2 * (radius1 > 0 ? radius1 : radius2);
  if (kind == Conductance::overlap) {
    const double cap = radius1 > 0 ? overlap * (2 * radius1 - overlap) / (2 * distance) : overlap;
    square = cap > 0 && cap < 2 * radius2 ? cap * (2 * radius2 - cap) : 0;
  }
  const double resistivity =
      ((radius1 > 0 ? radius1 / first.conductivity : 0) + radius2 / second.conductivity) /
      (radius1 + radius2);
  return 4 * square / (resistivity * distance);
}

}  // namespace scree
