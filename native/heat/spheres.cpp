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

void findConductances(Subdomain& subdomain, std::span<const Border> walls, std::vector<Conductances>& found) {
  const Scene& scene = subdomain.scene;
  found.resize(subdomain.prepare());
  for (Conductances& share : found) {
    share.ends.clear();
    share.walls.clear();
  }
  const BlockVisitor collect = [&](const Block& block, int thread) {
    const Share& share = subdomain.neighbours.pairs.shares[thread];
    const auto owns = [&](uint32_t body) { return share.owns(body) && isOwn(scene.bodies.motion[body]); };
    for (int slot = 0; slot < block.count; ++slot) {
      const uint32_t first = block.ends[slot].first(), second = block.ends[slot].second();
      // Only the conductance by radii has a meaning across the gap of a bond.
      const bool bridges = block.composition && block.extras.status.at[slot] == double{intact} &&
                           scene.heat.conductance == Conductance::radii;
      if (block.isOpen(slot) || (block.overlap.at[slot] < 0 && !bridges)) continue;
      if (block.againstWalls && walls[first] == Border::insulated) continue;
      const double weight = block.shaped ? block.weight.at[slot] : 1;
      const double force = (block.composition ? std::max(block.extras.load.at[slot], 0.0)
                                              : block.elasticNormalForce.at[slot]) /
                           weight;
      const double conductance =
          weight * conductanceOf(scene.heat.conductance,
                                 {block.againstWalls ? scene.materials.thermal[scene.walls[first].material]
                                                     : thermalOf(scene, first),
                                  thermalOf(scene, second), block.radius1.at[slot], block.radius2.at[slot],
                                  block.overlap.at[slot], force});
      if (!(conductance > 0)) continue;
      if (block.againstWalls) {
        found[thread].walls.push_back({second, first, conductance});
        continue;
      }
      if (owns(first)) found[thread].ends.push({first, second, conductance});
      if (owns(second)) found[thread].ends.push({second, first, conductance});
    }
  };
  subdomain.lookAhead(collect, nullptr);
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
  for (size_t material = 0; material < scene.materials.count; ++material) {
    const ThermalMaterial& own = scene.materials.thermal[material];
    const bool fits = own.conductivity > 0 && own.heatCapacity > 0 &&
                      (own.compliance > 0 || scene.heat.conductance != Conductance::hertz);
    const auto isOfIt = [&](const Motion& motion) { return isOwn(motion) && materialOf(motion) == material; };
    if (!fits && std::any_of(scene.bodies.motion.begin(), scene.bodies.motion.end(), isOfIt)) return material;
  }
  return noBody;
}

void fillGraph(HeatGraph& graph, Subdomain& subdomain, double lossRate, std::vector<Conductances>& found) {
  findConductances(subdomain, graph.borders, found);
  const Bodies& bodies = subdomain.scene.bodies;
  graph.threads = subdomain.neighbours.threads();
  graph.values.assign(graph.borders.size(), 0);
  for (auto* column : {&graph.capacity, &graph.temperature, &graph.source}) column->resize(bodies.size());
  graph.role.resize(bodies.size());
  inShares(graph.threads, bodies.size(), [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      const Heat& heat = bodies.heat[body];
      graph.capacity[body] = capacityOf(subdomain.scene, body);
      graph.temperature[body] = heat.temperature;
      graph.source[body] = heat.source + (graph.capacity[body] * heat.losses + heat.exchanged) * lossRate;
      graph.role[body] =
          !isOwn(bodies.motion[body]) ? Role::foreign : (heat.held != 0 ? Role::held : Role::free);
    }
  });
  graph.connect([&](int thread, const auto& add) {
    for (const auto& [body, other, conductance] : found[thread].ends) add(body, other, conductance);
  });
  graph.links.clear();
  inShares(graph.threads, bodies.size(), [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      std::sort(graph.entries.data() + graph.starts[body], graph.entries.data() + graph.starts[body + 1],
                [&](const auto& a, const auto& b) {
                  return std::pair(bodies.id[a.other], a.weight) < std::pair(bodies.id[b.other], b.weight);
                });
    }
  });
  for (const Conductances& share : found)
    graph.links.insert(graph.links.end(), share.walls.begin(), share.walls.end());
  std::sort(graph.links.begin(), graph.links.end(), [](const auto& a, const auto& b) {
    return std::tie(a.node, a.border, a.weight) < std::tie(b.node, b.border, b.weight);
  });
  graph.findPulls();
}

std::vector<ExactSum> heatTotals(const Subdomain& subdomain, double lossRate) {
  const Scene& scene = subdomain.scene;
  return sumOver(subdomain.neighbours.threads(), scene.bodies.size(), 6, [&](size_t body, ExactSum* sums) {
    if (!isOwn(scene.bodies.motion[body])) return;
    const Heat& heat = scene.bodies.heat[body];
    const double capacity = capacityOf(scene, body), present = capacity * heat.temperature;
    sums[0].add(present);
    if (heat.booked != present) {
      sums[1].add(present);
      sums[1].add(-heat.booked);
    }
    if (heat.booked != 0) sums[2].add(1);
    if (heat.source != 0) sums[3].add(heat.source);
    if (heat.losses != 0) sums[4].add(capacity * heat.losses * lossRate);
    if (heat.exchanged != 0) sums[5].add(heat.exchanged * lossRate);
  });
}

double keepTemperatures(Subdomain& subdomain, std::span<const double> temperature, bool usedLosses) {
  Scene& scene = subdomain.scene;
  Bodies& bodies = scene.bodies;
  std::vector<double> gains(subdomain.neighbours.threads());
  inShares(subdomain.neighbours.threads(), bodies.size(), [&](size_t begin, size_t end, int thread) {
    double most = 0;
    for (size_t body = begin; body < end; ++body) {
      Heat& heat = bodies.heat[body];
      heat.temperature = temperature[body];
      heat.booked = capacityOf(scene, body) * heat.temperature;
      if (usedLosses) heat.losses = heat.exchanged = 0;
      const double strain = thermalOf(scene, body).expansion * (heat.temperature - heat.sizedAt);
      // Cayley's form of the exponential. A change that round-off would spoil waits until it has grown.
      if (std::abs(strain) < 1e-12) continue;
      double& radius = bodies.place[body].radius;
      const double gain = radius * strain / (1 - strain / 2);
      radius += gain;
      most = std::max(most, gain);
      heat.sizedAt = heat.temperature;
      bodies.load[body] = emptyLoad(bodies.place[body], bodies.motion[body]);
    }
    gains[thread] = most;
  });
  const double reach = std::max(scene.reach(), scene.materials.composition.wallReach);
  const double growth = *std::max_element(gains.begin(), gains.end()) * reach;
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
          length(scene.cell.nearestImage(place.position - vectorAt(&points[at]))) - scene.sizeOf(body);
      nearest = std::min(nearest, {gap, 1.0 * bodies.id[body], bodies.heat[body].temperature});
    }
    std::copy(nearest.begin(), nearest.end(), found.extend(3));
  }
  return found;
}

}  // namespace scree
