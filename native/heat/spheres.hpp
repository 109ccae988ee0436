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

// What one thread has found: the ends of contacts that it owns, and its contacts with walls that are not
// insulated.
struct alignas(64) Conductances {
  Buffer<HeatGraph::Link> ends;
  std::vector<HeatGraph::Link> walls;
};

// Makes the bodies the nodes of a graph whose borders are the walls. The losses so far, times `lossRate`
// (1/s), are sources. `found` is working memory.
void fillGraph(HeatGraph& graph, Subdomain& subdomain, double lossRate, std::vector<Conductances>& found);

// Exact sums over the own spheres: their heat, and the part of it that is not booked (J); the number that had
// any when it last was; the script's sources, and the losses and a fluid's heat, times `lossRate` (W).
std::vector<ExactSum> heatTotals(const Subdomain& subdomain, double lossRate);

// Takes on the temperatures of all bodies, books their heat, and gives them their size at that temperature.
// Returns the most that a radius has grown (m).
double keepTemperatures(Subdomain& subdomain, std::span<const double> temperature, bool usedLosses);

// For each point, the nearest own sphere: the distance from its surface, its id and its temperature.
Buffer<double> nearestTemperatures(const Scene& scene, std::span<const double> points);

}  // namespace scree
