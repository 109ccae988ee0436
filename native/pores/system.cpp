#include "pores/system.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "pores/remeshing.hpp"

namespace scree {

System::System(const Network& pores, Layout conditions) : network(pores), layout(std::move(conditions)) {
  numberNodes();
  for (uint32_t pore = 0; pore < nodeOf.size(); ++pore)
    storage[nodeOf[pore]] += network.pores[pore].voidVolume * layout.compressibility;
  leak_.resize(unknowns);
  std::vector<Coupling> couplings;
  for (const Throat& throat : network.throats) {
    const auto [first, second] = std::minmax(nodeOf[throat.from], nodeOf[throat.to]);
    const double conductance = throat.conductance / layout.viscosity;
    if (first == second || first >= unknowns) continue;
    if (second < unknowns) {
      couplings.push_back({first, second, conductance});
    } else {
      leak_[first] += conductance;
      rim.push_back(static_cast<uint32_t>(&throat - network.throats.data()));
    }
  }
  // No fluid passes through this leak, so it only holds the pressure of one node at 0.
  if (floats()) leak_[0] = std::pow(network.sample.radius[0], 3) / layout.viscosity;
  std::vector<Vector> places(nodes());
  for (uint32_t pore = 0; pore < nodeOf.size(); ++pore)
    places[nodeOf[pore]] = network.positionOf(network.cornersOf(pore)[0]);
  if (unknowns > 0) solver_ = makeCholesky(std::move(couplings), std::span(places).first(unknowns));
}

// A pore in the edge between two faces goes to the one with a pressure, or else to the first.
std::vector<uint32_t> portsOf(const Network& network, const Layout& layout) {
  std::vector<uint32_t> portOf(network.pores.size(), noPore);
  for (const Condition wanted : {Condition::pressure, Condition::flux}) {
    for (const Patch& patch : network.patches) {
      if (layout.faces[patch.face] == wanted && portOf[patch.pore] == noPore) portOf[patch.pore] = patch.face;
    }
  }
  for (uint32_t well = 0; well < layout.wells.size(); ++well) {
    const std::string name = "injection point " + std::to_string(well);
    const std::optional<uint32_t> pore = locate(network, layout.wells[well].point);
    if (!pore) throw PoreError(name + " is outside the sample. Put it between the faces.");
    if (portOf[*pore] != noPore) {
      throw PoreError(name + " is in a pore that has a condition already, from " +
                      (portOf[*pore] < 6 ? "a face" : "another point") + ". Move it by a grain or more.");
    }
    portOf[*pore] = 6 + well;
  }
  return portOf;
}

void System::numberNodes() {
  const auto count = static_cast<uint32_t>(network.pores.size());
  const std::vector<uint32_t> portOf = portsOf(network, layout);
  std::vector<Condition> conditions(layout.faces.begin(), layout.faces.end());
  for (const Well& well : layout.wells) conditions.push_back(well.condition);
  nodeOf.resize(count);
  ports.assign(conditions.size(), noPore);
  uint32_t nodes = 0;
  for (const bool fixed : {false, true}) {
    for (uint32_t pore = 0; pore < count; ++pore) {
      const uint32_t port = portOf[pore];
      if ((port != noPore && conditions[port] == Condition::pressure) != fixed) continue;
      if (port != noPore && ports[port] == noPore) ports[port] = nodes++;
      nodeOf[pore] = port == noPore ? nodes++ : ports[port];
    }
    if (!fixed) unknowns = nodes;
  }
  for (size_t face = 0; face < 6; ++face) {
    if (layout.faces[face] != Condition::closed && ports[face] == noPore)
      throw PoreError("a face with a condition has no pore to itself. Use more spheres.");
  }
  storage.resize(nodes);
}

void System::prepare(double span) {
  if (layout.compressibility == 0) span = 1;
  if (span == span_ || !solver_) return;
  std::vector<double> diagonal = leak_;
  for (uint32_t node = 0; node < unknowns; ++node) diagonal[node] += storage[node] / span;
  span_ = -1;
  solver_->setDiagonal(diagonal);
  span_ = span;
}

void System::solve(std::span<double> values, std::span<const double> guess, double tolerance) {
  if (solver_) solver_->solve(values.first(unknowns), guess.first(guess.empty() ? 0 : unknowns), tolerance);
  std::fill(values.begin() + unknowns, values.end(), 0);
}

std::vector<double> System::sumByNode(std::span<const double> byPore) const {
  std::vector<double> sums(nodes());
  for (uint32_t pore = 0; pore < nodeOf.size(); ++pore) sums[nodeOf[pore]] += byPore[pore];
  return sums;
}

}  // namespace scree
