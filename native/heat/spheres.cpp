#include "heat/spheres.hpp"

#include <tuple>

namespace scree {
namespace {

const ThermalMaterial& thermalOf(const Scene& scene, size_t body) {
  return scene.materials.thermal[materialOf(scene.bodies.motion[body])];
}

double capacityOf(const Scene& scene, size_t body) {
  return massOf(scene.bodies.motion[body]) * thermalOf(scene, body).heatCapacity;
}

// For each thread, the contacts that it counts: between spheres, and with the walls that are not insulated.
struct alignas(64) Found {
  Buffer<HeatGraph::Link> pairs;
  std::vector<HeatGraph::Link> walls;
};

std::vector<Found> findConductances(Subdomain& subdomain, std::span<const Border> walls) {
  const Scene& scene = subdomain.scene;
  std::vector<Found> found(subdomain.prepare());
  const BlockVisitor collect = [&](const Block& block, int thread) {
    const Share& share = subdomain.neighbours.pairs.shares[thread];
    for (int slot = 0; slot < block.count; ++slot) {
      const uint32_t first = block.ends[slot].first(), second = block.ends[slot].second();
      if (block.overlap.at[slot] < 0) continue;
      if (block.againstWalls ? walls[first] == Border::insulated
                             : isOwn(scene.bodies.motion[first]) && !share.owns(first))
        continue;
      const double conductance = conductanceOf(
          scene.heat.conductance, {block.againstWalls ? scene.materials.thermal[scene.walls[first].material]
                                                      : thermalOf(scene, first),
                                   thermalOf(scene, second), block.radius1.at[slot], block.radius2.at[slot],
                                   block.overlap.at[slot], block.elasticNormalForce.at[slot]});
      if (!(conductance > 0)) continue;
      if (block.againstWalls) {
        found[thread].walls.push_back({second, first, conductance});
      } else {
        found[thread].pairs.push({first, second, conductance});
      }
    }
  };
  subdomain.lookAhead(collect, nullptr);
  return found;
}

}  // namespace

void startHeat(Scene& scene, size_t first) {
  Bodies& bodies = scene.bodies;
  bodies.provide(bodies.heat);
  for (size_t body = first; body < bodies.size(); ++body) {
    const double own = thermalOf(scene, body).initial;
    bodies.heat[body].temperature = bodies.heat[body].sizedAt = own < 0 ? scene.heat.initial : own;
  }
}

void changeHeat(Bodies& bodies, std::span<const uint32_t> ids, const HeatChanges& changes) {
  for (const uint32_t id : ids) {
    const uint32_t body = bodies.find(id);
    if (body == noBody || bodies.heat.empty()) continue;
    Heat& heat = bodies.heat[body];
    heat.temperature = changes.temperature.value_or(heat.temperature);
    heat.source = changes.source.value_or(heat.source);
    if (changes.held) heat.held = *changes.held ? 1 : 0;
  }
}

void warmByLosses(Scene& scene, const Share& share, const Block& block) {
  for (int slot = 0; slot < block.count; ++slot) {
    const double loss = (scene.heat.friction ? block.frictionLoss.at[slot] : 0) +
                        (scene.heat.viscous ? block.viscousLoss.at[slot] : 0);
    const auto warm = [&](uint32_t body, double energy) {
      if (!isOwn(scene.bodies.motion[body]) || !share.owns(body)) return;
      // Rounded to a multiple of 2^-50 K, so that sums of up to 8 K are the same in any order.
      const double capacity = capacityOf(scene, body);
      if (capacity > 0) scene.bodies.heat[body].losses += (energy / capacity + 6) - 6;
    };
    warm(block.ends[slot].second(), block.againstWalls ? loss : loss / 2);
    if (!block.againstWalls) warm(block.ends[slot].first(), loss / 2);
  }
}

size_t findUnfitMaterial(const Scene& scene) {
  size_t lowest = noBody;
  for (size_t body = 0; body < scene.bodies.size(); ++body) {
    const ThermalMaterial& own = thermalOf(scene, body);
    const bool fits = own.conductivity > 0 && own.heatCapacity > 0 &&
                      (own.compliance > 0 || scene.heat.conductance != Conductance::hertz);
    if (!fits && isOwn(scene.bodies.motion[body]))
      lowest = std::min<size_t>(lowest, materialOf(scene.bodies.motion[body]));
  }
  return lowest;
}

HeatGraph graphOf(Subdomain& subdomain, std::vector<Border> walls, double lossRate) {
  const std::vector<Found> found = findConductances(subdomain, walls);
  const Bodies& bodies = subdomain.scene.bodies;
  HeatGraph graph;
  graph.threads = subdomain.neighbours.threads();
  graph.values.resize(walls.size());
  graph.borders = std::move(walls);
  for (auto* column : {&graph.capacity, &graph.temperature, &graph.source}) column->resize(bodies.size());
  graph.role.resize(bodies.size());
  inShares(graph.threads, bodies.size(), [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      const Heat& heat = bodies.heat[body];
      graph.capacity[body] = capacityOf(subdomain.scene, body);
      graph.temperature[body] = heat.temperature;
      graph.source[body] = heat.source + graph.capacity[body] * heat.losses * lossRate;
      graph.role[body] =
          !isOwn(bodies.motion[body]) ? Role::foreign : (heat.held != 0 ? Role::held : Role::free);
    }
  });
  graph.connect([&](const auto& add) {
    for (const Found& share : found) {
      for (const auto& [first, second, conductance] : share.pairs) {
        if (graph.role[first] != Role::foreign) add(first, second, conductance);
        if (graph.role[second] != Role::foreign) add(second, first, conductance);
      }
    }
  });
  inShares(graph.threads, bodies.size(), [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      std::sort(graph.entries.data() + graph.starts[body], graph.entries.data() + graph.starts[body + 1],
                [&](const auto& a, const auto& b) { return bodies.id[a.other] < bodies.id[b.other]; });
    }
  });
  for (const Found& share : found)
    graph.links.insert(graph.links.end(), share.walls.begin(), share.walls.end());
  std::sort(graph.links.begin(), graph.links.end(), [](const auto& a, const auto& b) {
    return std::tie(a.node, a.border, a.weight) < std::tie(b.node, b.border, b.weight);
  });
  return graph;
}

std::vector<ExactSum> heatTotals(const Scene& scene, double lossRate) {
  std::vector<ExactSum> sums(5);
  double booked = 0;
  for (size_t body = 0; body < scene.bodies.size(); ++body) {
    if (!isOwn(scene.bodies.motion[body])) continue;
    const Heat& heat = scene.bodies.heat[body];
    const double capacity = capacityOf(scene, body);
    sums[0].add(capacity * heat.temperature);
    sums[1].add(heat.booked);
    booked += heat.booked != 0 ? 1 : 0;
    if (heat.source != 0) sums[3].add(heat.source);
    if (heat.losses != 0) sums[4].add(capacity * heat.losses * lossRate);
  }
  sums[2].add(booked);
  return sums;
}

double keepTemperatures(Subdomain& subdomain, std::span<const double> temperature, bool usedLosses) {
  Scene& scene = subdomain.scene;
  Bodies& bodies = scene.bodies;
  double growth = 0;
  for (size_t body = 0; body < bodies.size(); ++body) {
    Heat& heat = bodies.heat[body];
    heat.temperature = temperature[body];
    heat.booked = capacityOf(scene, body) * heat.temperature;
    if (usedLosses) heat.losses = 0;
    const double strain = thermalOf(scene, body).expansion * (heat.temperature - heat.sizedAt);
    double& radius = bodies.place[body].radius;
    // Cayley's form of the exponential. A change that round-off would spoil waits until it has grown.
    if (std::abs(strain) < 1e-12) continue;
    const double gain = radius * strain / (1 - strain / 2);
    radius += gain;
    growth = std::max(growth, gain);
    heat.sizedAt = heat.temperature;
    bodies.load[body] = emptyLoad(bodies.place[body], bodies.motion[body]);
  }
  subdomain.neighbours.recordSwelling(growth);
  return growth;
}

Buffer<double> nearestTemperatures(const Scene& scene, std::span<const double> points) {
  const Bodies& bodies = scene.bodies;
  Buffer<double> found;
  for (size_t at = 0; at + 3 <= points.size(); at += 3) {
    std::array<double, 3> nearest{infinity, 0, 0};
    for (size_t body = 0; body < bodies.size(); ++body) {
      if (!isOwn(bodies.motion[body])) continue;
      const Place& place = bodies.place[body];
      const double gap =
          length(scene.cell.nearestImage(place.position - vectorAt(&points[at]))) - place.radius;
      nearest = std::min(nearest, {gap, 1.0 * bodies.id[body], bodies.heat[body].temperature});
    }
    std::copy(nearest.begin(), nearest.end(), found.extend(3));
  }
  return found;
}

}  // namespace scree
