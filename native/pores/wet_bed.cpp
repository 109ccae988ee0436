#include "pores/wet_bed.hpp"

namespace scree {
namespace {

// Gunn's form, as Tavassoli, Peters and Kuipers (2015) refitted it. Reynolds' number is by Darcy's velocity.
double nusseltOf(double porosity, double reynolds, double prandtl) {
  const double third = std::cbrt(prandtl);
  return (7 - porosity * (10 - 5 * porosity)) * (1 + 0.1 * std::pow(reynolds, 0.2) * third) +
         (1.33 - porosity * (2.19 - 1.15 * porosity)) * std::pow(reynolds, 0.7) * third;
}

}  // namespace

WetBed::WetBed(Flow& flow, FluidHeat present, FluidProperties properties, FlowSetting setting,
               const SphereGraph& spheres, std::vector<Border> borders)
    : fluid(std::move(present)),
      flow_(flow),
      properties_(std::move(properties)),
      setting_(std::move(setting)),
      portOf_(portsOf(network(), setting_.layout)),
      surfaces_(size_t{4} * poreCount()) {
  graph_.values.resize(borders.size());
  graph_.borders = std::move(borders);
  takeSpheres(spheres);
  for (uint32_t side = 0; side < surfaces_.size(); ++side) {
    const Corner& corner = network().cornersOf(side / 4)[side % 4];
    if (!network().isFace(corner.body))
      surfaces_[side] =
          3 * network().solidOf(side / 4, static_cast<int>(side % 4)) / network().radiusOf(corner);
  }
  flow_.setViscosities(fluid.viscosity, setting_.layout.viscosity);
  if (setting_.moving >= 0) followViscosity();
  findFluxes();
  connect();
}

// The fluid may change much sooner than any sphere, as when those are held.
Report WetBed::survey() const {
  double capacity = 0, pull = 0;
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    capacity += graph_.capacity[pore];
    for (const auto& [other, weight] : graph_.around(pore)) pull += other < poreCount() ? 0 : weight;
  }
  for (const auto& [node, border, weight] : graph_.links) pull += node < poreCount() ? weight : 0;
  return graph_.survey(poreCount(), capacity / pull);
}

uint32_t WetBed::nodeOf(double id) const {
  const std::vector<uint32_t>& ids = network().sample.id;
  const auto row = static_cast<size_t>(id < 1.0 * ids.size() && ids[static_cast<size_t>(id)] == id
                                           ? static_cast<std::ptrdiff_t>(id)
                                           : std::lower_bound(ids.begin(), ids.end(), id) - ids.begin());
  return nodeOfRow_.at(row);
}

void WetBed::takeSpheres(const SphereGraph& spheres) {
  const uint32_t count = network().sample.count();
  if (spheres.nodes.size() != size_t{5} * count)
    throw std::invalid_argument("the spheres do not fit their pores");
  nodeOfRow_.resize(count);
  for (uint32_t body = 0; body < count; ++body)
    nodeOfRow_[network().topology.rows[body]] = poreCount() + body;
  for (auto* column : {&graph_.capacity, &graph_.temperature, &graph_.source, &change_})
    column->resize(poreCount() + count);
  graph_.role.assign(poreCount() + count, Role::free);
  for (size_t at = 0; at < spheres.nodes.size(); at += 5) {
    const uint32_t node = sphereNodes_.emplace_back(nodeOf(spheres.nodes[at]));
    graph_.capacity[node] = spheres.nodes[at + 1];
    graph_.temperature[node] = spheres.nodes[at + 2];
    graph_.source[node] = spheres.nodes[at + 3];
    if (spheres.nodes[at + 4] != 0) graph_.role[node] = Role::held;
  }
  for (size_t at = 0; at + 3 <= spheres.entries.size(); at += 3)
    contacts_.push_back(
        {nodeOf(spheres.entries[at]), nodeOf(spheres.entries[at + 1]), spheres.entries[at + 2]});
  for (size_t at = 0; at + 3 <= spheres.links.size(); at += 3)
    wallContacts_.push_back(
        {nodeOf(spheres.links[at]), static_cast<uint32_t>(spheres.links[at + 1]), spheres.links[at + 2]});
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    graph_.capacity[pore] = fluid.perVolume * fluid.content[pore];
    graph_.temperature[pore] = fluid.temperature[pore];
  }
}

bool WetBed::followViscosity(double tolerance) {
  std::vector<double> wanted;
  bool differs = fluid.viscosity.empty() != properties_.viscosities.empty();
  for (uint32_t pore = 0; pore < poreCount() && !properties_.viscosities.empty(); ++pore) {
    wanted.push_back(properties_.viscosityAt(fluid.temperature[pore], 0));
    differs = differs || std::abs(wanted[pore] / fluid.viscosity[pore] - 1) > tolerance;
  }
  if (differs) fluid.viscosity = std::move(wanted);
  flow_.setViscosities(fluid.viscosity, setting_.layout.viscosity);
  return differs;
}

void WetBed::findFluxes() {
  const std::vector<Throat>& throats = network().throats;
  const bool repeats = setting_.moving < 0 && !fluid.flux.empty();
  const double moving = fluid.passedFor != 0 ? (setting_.moving < 0 ? 1 : setting_.moving) : 0;
  recorded_.assign(throats.size(), 0);
  for (size_t throat = 0; throat < throats.size() && moving > 0; ++throat)
    recorded_[throat] = moving * fluid.passed[throat] / std::abs(fluid.passedFor);
  if (!repeats) fluid.flux = recorded_;
  if (!repeats && moving < 1) {
    const std::span<const double> steady =
        flow_.steadyFluxes(setting_.now, setting_.layout, setting_.forcing);
    if (steady.empty() && setting_.moving >= 0 && setting_.moving < 1) {
      throw PoreError(
          "fluid enters or leaves a sealed sample, so it has no steady flow to carry heat while the spheres "
          "stand "
          "still. Use sim.run with a timeScale of 1, or give a face a pressure.");
    }
    for (size_t throat = 0; throat < steady.size(); ++throat)
      fluid.flux[throat] += (1 - moving) * steady[throat];
  }
  gain_.assign(poreCount(), 0);
  intake_.assign(poreCount(), 0);
  for (size_t throat = 0; throat < throats.size(); ++throat) {
    for (const auto& [pore, sign] : {std::pair{throats[throat].from, 1.0}, {throats[throat].to, -1.0}}) {
      if (portOf_[pore] == noPore) {
        gain_[pore] -= sign * recorded_[throat];
      } else {
        intake_[pore] += sign * fluid.flux[throat];
      }
    }
  }
}

// By body, in W/(m2 K). The porosity is that of the sphere's own pores, and Darcy's velocity the uniform one
// that best fits the fluxes of its throats.
std::vector<double> WetBed::transferCoefficients() const {
  struct Surroundings {
    Vector moment;
    Matrix extent;
    double volume = 0, voids = 0;
  };
  std::vector<Surroundings> round(network().sample.count() + 6);
  for (size_t index = 0; index < fluid.flux.size(); ++index) {
    const Throat& throat = network().throats[index];
    const Matrix extent =
        outer(throat.span, throat.normal * (throat.areas[0] + throat.areas[1] + throat.areas[2]));
    for (const uint32_t body : throat.bodies) {
      round[body].moment = round[body].moment + throat.span * fluid.flux[index];
      round[body].extent = round[body].extent + extent;
    }
  }
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    for (const Corner& corner : network().cornersOf(pore)) {
      round[corner.body].volume += network().pores[pore].volume;
      round[corner.body].voids += network().pores[pore].voidVolume;
    }
  }
  std::vector<double> coefficients;
  for (uint32_t body = 0; body < network().sample.count(); ++body) {
    const auto& [moment, extent, volume, voids] = round[body];
    const double speed = length((extent + Matrix::identity() * (1e-3 * volume)).inverse().apply(moment));
    const double diameter = 2 * network().radiusOf({body, {}});
    const double viscosity =
        properties_.viscosityAt(graph_.temperature[poreCount() + body], setting_.layout.viscosity);
    const double nusselt = properties_.nusselt > 0
                               ? properties_.nusselt
                               : nusseltOf(std::clamp(voids / volume, 0.0, 1.0),
                                           properties_.density * speed * diameter / viscosity,
                                           viscosity * properties_.heatCapacity / properties_.conductivity);
    coefficients.push_back(nusselt * properties_.conductivity / diameter);
  }
  return coefficients;
}

void WetBed::connect() {
  transport_.reset();
  const std::vector<double> coefficients = transferCoefficients();
  graph_.connect([&](int /*thread*/, const auto& add) {
    for (size_t index = 0; index < fluid.flux.size(); ++index) {
      const Throat& throat = network().throats[index];
      if (throat.from == throat.to) continue;
      const double conducted = properties_.conductivity * throat.opening,
                   carried = fluid.perVolume * fluid.flux[index];
      add(throat.to, throat.from, conducted + std::max(carried, 0.0));
      add(throat.from, throat.to, conducted + std::max(-carried, 0.0));
    }
    for (uint32_t side = 0; side < surfaces_.size(); ++side) {
      if (!(surfaces_[side] > 0)) continue;
      const uint32_t body = network().cornersOf(side / 4)[side % 4].body;
      add(side / 4, poreCount() + body, coefficients[body] * surfaces_[side]);
      add(poreCount() + body, side / 4, coefficients[body] * surfaces_[side]);
    }
    for (const auto& [node, other, weight] : contacts_) add(node, other, weight);
  });

  graph_.links = wallContacts_;
  for (const Patch& patch : network().patches) {
    const int wall = properties_.faceWalls[patch.face];
    if (wall < 0 || graph_.borders.at(wall) == Border::insulated || !(patch.area > 0)) continue;
    // The fluid's middle is half the pore's depth from the face.
    const double depth = std::max(network().pores[patch.pore].volume / patch.area,
                                  0.1 * network().radiusOf(network().cornersOf(patch.pore)[0]));
    graph_.links.push_back(
        {patch.pore, static_cast<uint32_t>(wall), 2 * properties_.conductivity * patch.area / depth});
  }
  const auto firstPort = static_cast<uint32_t>(graph_.borders.size() - 6 - setting_.layout.wells.size());
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    if (intake_[pore] > 0 && graph_.borders.at(firstPort + portOf_[pore]) == Border::temperature)
      graph_.links.push_back({pore, firstPort + portOf_[pore], fluid.perVolume * intake_[pore]});
  }
  graph_.findPulls();
}

// The fluid joins all the nodes, so with no given temperature they come to their mean.
void WetBed::settleAdrift() {
  const bool isHeated =
      std::any_of(graph_.source.begin(), graph_.source.end(), [](double each) { return each != 0; }) ||
      std::any_of(graph_.links.begin(), graph_.links.end(),
                  [&](const HeatGraph::Link& link) { return graph_.values[link.border] != 0; });
  if (isHeated || std::any_of(intake_.begin(), intake_.end(), [](double each) { return each != 0; })) {
    throw PoreError(
        "no sphere, wall or inlet has a given temperature, so solveSteady has no one answer. Give one a "
        "temperature.");
  }
  const double mean = productOf(graph_.capacity, graph_.temperature) / totalOf(graph_.capacity);
  for (size_t node = 0; node < graph_.size(); ++node) change_[node] = mean - graph_.temperature[node];
}

Report WetBed::attempt(double span, std::span<const double> values) {
  if (values.size() != graph_.values.size())
    throw std::invalid_argument("the conditions do not fit the borders");
  graph_.values.assign(values.begin(), values.end());
  const double guess = span_ > 0 && span <= 3.01 * span_ && std::isfinite(span) ? span / span_ : 0;
  for (double& each : change_) each *= guess;
  span_ = span;
  const bool isAnchored =
      std::count(graph_.role.begin(), graph_.role.end(), Role::held) > 0 ||
      std::any_of(graph_.links.begin(), graph_.links.end(), [&](const HeatGraph::Link& link) {
        return graph_.borders[link.border] == Border::temperature;
      });
  if (std::isinf(span) && !isAnchored) {
    settleAdrift();
  } else if (span > 0) {
    (transport_ ? *transport_ : transport_.emplace(graph_)).solve(span, change_);
  }

  const size_t ports = 6 + setting_.layout.wells.size();
  std::vector<ExactSum> carried(ports);
  std::vector<double> leaving(ports), weighted(ports);
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    if (intake_[pore] == 0) continue;
    const double temperature = graph_.temperature[pore] + change_[pore];
    carried[portOf_[pore]].add(fluid.perVolume * intake_[pore] * temperature);
    leaving[portOf_[pore]] += std::max(-intake_[pore], 0.0);
    weighted[portOf_[pore]] += std::max(-intake_[pore], 0.0) * temperature;
  }
  Buffer<double> flows, outlets;
  for (size_t port = 0; port < ports; ++port) {
    flows.push(carried[port].value());
    outlets.push(leaving[port] > 0 ? weighted[port] / leaving[port] : -1);
  }
  Report report = graph_.judge(change_, true);
  report["carried"] = std::move(flows);
  report["outlets"] = std::move(outlets);
  return report;
}

void WetBed::accept() {
  for (size_t node = 0; node < graph_.size(); ++node) graph_.temperature[node] += change_[node];
  const double span = std::isinf(span_) ? 0 : span_;
  // The fluid expands by the heat that it has been given, and not by that which it has brought along. In time
  // that the spheres have skipped, a sample with a way out has drained.
  const double counted =
      properties_.expansion * (setting_.layout.drains() ? std::max(setting_.moving, 0.0) : 1);
  for (size_t index = 0; index < fluid.flux.size() && counted != 0; ++index) {
    const Throat& throat = network().throats[index];
    const double drop = graph_.temperature[throat.from] - graph_.temperature[throat.to];
    fluid.swelling[fluid.flux[index] > 0 ? throat.to : throat.from] -=
        counted * span * fluid.flux[index] * drop;
  }
  const size_t firstPort = graph_.borders.size() - 6 - setting_.layout.wells.size();
  for (const auto& [node, border, weight] : graph_.links) {
    if (border >= firstPort)
      fluid.swelling[node] -=
          counted * span * intake_[node] * (graph_.values[border] - graph_.temperature[node]);
  }
  bool runsDry = false;
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    fluid.swelling[pore] += counted * fluid.content[pore] * change_[pore];
    fluid.temperature[pore] = graph_.temperature[pore];
    fluid.content[pore] += gain_[pore] * span;
    runsDry = runsDry || fluid.content[pore] < 0.1 * network().pores[pore].voidVolume;
  }
  // A sliver can be squeezed flat before the next meshing. The rest of the fluid fills it again.
  if (runsDry) {
    const double volume = totalOf(fluid.content), mean = productOf(fluid.content, fluid.temperature) / volume;
    for (uint32_t pore = 0; pore < poreCount(); ++pore)
      fluid.content[pore] = std::max(fluid.content[pore], 0.2 * network().pores[pore].voidVolume);
    fluid.impose(volume, mean);
  }
  for (uint32_t pore = 0; pore < poreCount(); ++pore) {
    graph_.capacity[pore] = fluid.perVolume * fluid.content[pore];
    graph_.temperature[pore] = fluid.temperature[pore];
  }
  if (!(std::isinf(span_) ? followViscosity(0) : followViscosity())) return;
  findFluxes();
  connect();
}

ExactSum WetBed::outflowOf(std::span<const uint32_t> ids, std::span<const double> values) {
  if (values.size() != graph_.values.size())
    throw std::invalid_argument("the conditions do not fit the borders");
  graph_.values.assign(values.begin(), values.end());
  std::vector<uint32_t> nodes;
  for (const uint32_t id : ids) nodes.push_back(nodeOf(id));
  return graph_.outflowOf(nodes);
}

Buffer<double> WetBed::sphereTemperatures() const {
  Buffer<double> temperatures;
  for (const uint32_t node : sphereNodes_) temperatures.push(graph_.temperature[node]);
  return temperatures;
}

}  // namespace scree
