#pragma once

// Between the spheres of a subdomain and the graph of their heat.

#include <optional>

#include "heat/graph.hpp"
#include "step/subdomain.hpp"

namespace scree {

// Gives the spheres from `first` on their initial temperatures.
void startHeat(Scene& scene, size_t first);

struct HeatChanges {
  std::optional<double> temperature, source;
  std::optional<bool> held;
};

void changeHeat(Bodies& bodies, std::span<const uint32_t> ids, const HeatChanges& changes);

// Shares each contact's losses between its spheres, for those that this thread owns. A wall takes none.
void warmByLosses(Scene& scene, const Share& share, const Block& block);

// The lowest index of a sphere's material that lacks what the model reads, or `noBody`.
size_t findUnfitMaterial(const Scene& scene);

// Its nodes are the bodies, and its borders the walls. The losses so far, times `lossRate` (1/s), are
// sources.
HeatGraph graphOf(Subdomain& subdomain, std::vector<Border> walls, double lossRate);

// Exact sums over the own spheres: their heat, and that when it was last booked (J); the number that had any
// then; the script's sources, and the losses times `lossRate` (W).
std::vector<ExactSum> heatTotals(const Scene& scene, double lossRate);

// Takes on the temperatures of all bodies, books their heat, and gives them their size at that temperature.
// Returns the most that a radius has grown (m).
double keepTemperatures(Subdomain& subdomain, std::span<const double> temperature, bool usedLosses);

// For each point, the nearest own sphere: the distance from its surface, its id and its temperature.
Buffer<double> nearestTemperatures(const Scene& scene, std::span<const double> points);

}  // namespace scree
