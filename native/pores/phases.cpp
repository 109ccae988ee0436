#include "pores/phases.hpp"

#include <algorithm>

#include "pores/capillary.hpp"
#include "pores/forces.hpp"
#include "pores/remeshing.hpp"

namespace scree {

bool Phases::touches(uint32_t pore, int face) const {
  const auto& corners = network->cornersOf(pore);
  return std::any_of(corners.begin() + 1, corners.end(),
                     [&](const Corner& corner) { return corner.body == network->sample.count() + face; });
}

bool Phases::counts(uint32_t pore) const {
  if (!touchesAny(pore)) return true;
  return !wetting_.closedSides && !touches(pore, wetting_.gasFace) && !touches(pore, wetting_.liquidFace);
}

void Phases::fillReservoirs() {
  for (const Patch& patch : network->patches) {
    if (static_cast<int>(patch.face) == wetting_.gasFace) wet[patch.pore] = 0;
  }
  for (const Patch& patch : network->patches) {
    if (static_cast<int>(patch.face) == wetting_.liquidFace) wet[patch.pore] = 1;
  }
}

void Phases::remesh(Sample sample, const Wetting& wetting) {
  auto fresh = std::make_unique<Network>(std::move(sample), Conduction{});
  std::vector<uint8_t> phases(fresh->pores.size(), wetting.startsDry ? 0 : 1);
  std::vector<double> held(phases.size());
  if (network) {
    const std::vector<uint32_t> old = forebears(*network, *fresh);
    for (size_t pore = 0; pore < old.size(); ++pore) {
      phases[pore] = wet[old[pore]];
      held[pore] = held_[old[pore]];
    }
  } else {
    draining_ = !wetting.startsDry;
  }
  network = std::move(fresh);
  wet = std::move(phases);
  held_ = std::move(held);
  entry_.clear();
  ++meshes;
}

Clusters Phases::clusters() const {
  Clusters clusters{std::vector<uint32_t>(wet.size(), noPore), {}};
  std::vector<uint32_t> front;
  for (uint32_t seed = 0; seed < wet.size(); ++seed) {
    if (clusters.of[seed] != noPore) continue;
    const int ownFace = wet[seed] ? wetting_.liquidFace : wetting_.gasFace;
    bool isFree = false;
    clusters.of[seed] = static_cast<uint32_t>(clusters.isFree.size());
    for (front.push_back(seed); !front.empty();) {
      const uint32_t pore = front.back();
      front.pop_back();
      isFree = isFree || touches(pore, ownFace);
      for (const uint32_t link : network->topology.pores[pore].links) {
        if (link == noPore || wet[link / 4] != wet[seed] || clusters.of[link / 4] != noPore) continue;
        clusters.of[link / 4] = clusters.of[seed];
        front.push_back(link / 4);
      }
    }
    clusters.isFree.push_back(isFree);
  }
  return clusters;
}

double Phases::suctionAt(const Vector& point) const {
  const Vector datum = network->sample.faces[wetting_.liquidFace].footOf(network->box.centre());
  return capillaryPressure - dot(wetting_.weight, point - datum);
}

// Whether the invading phase enters a pore through the side that this link of it names. Gas must pass the
// throat and fit the pore. Liquid fills the pore once a meniscus can span it (Haines 1930), but never at a
// pressure at which gas would have entered.
bool Phases::passes(uint32_t link) {
  const uint32_t pore = link / 4;
  const auto& links = network->topology.pores[pore].links;
  if (wetting_.closedSides && touchesAny(pore) && touchesAny(links[link % 4] / 4)) return false;
  if (body_[pore] < 0) body_[pore] = bodyRadius(*network, pore);
  const auto radiusAt = [&](uint32_t side) {
    double& radius = entry_[std::min(side, links[side % 4])];
    if (radius < 0) radius = entryRadius(*network, std::min(side, links[side % 4]));
    return std::min(radius, body_[pore]);
  };
  const double suction = suctionAt(network->pores[pore].centre);
  if (draining_) return suction * radiusAt(link) > wetting_.tension;
  double radius = body_[pore] / 2;
  for (uint32_t side = 4 * pore; side < 4 * pore + 4; ++side) {
    if (links[side % 4] != noPore) radius = std::max(radius, radiusAt(side));
  }
  return suction * radius < wetting_.tension;
}

// What is trapped is decided once, before the invasion.
void Phases::invade() {
  const uint8_t invader = draining_ ? 0 : 1;
  const int keptFace = draining_ ? wetting_.liquidFace : wetting_.gasFace;
  const Clusters before = clusters();
  std::vector<bool> reached(wet.size());
  std::vector<uint32_t> front;
  for (uint32_t pore = 0; pore < wet.size(); ++pore) {
    const bool isFree = before.isFree[before.of[pore]] || !wetting_.trapping;
    if (isFree) held_[pore] = capillaryPressure;
    reached[pore] = wet[pore] == invader && isFree;
    if (reached[pore]) front.push_back(pore);
  }
  while (!front.empty()) {
    const auto links = network->topology.pores[front.back()].links;
    front.pop_back();
    for (const uint32_t link : links) {
      const uint32_t pore = link / 4;
      if (link == noPore || reached[pore]) continue;
      if (wet[pore] != invader) {
        const bool canLeave = before.isFree[before.of[pore]] || !wetting_.trapping;
        if (!canLeave || touches(pore, keptFace) || !passes(link)) continue;
      }
      wet[pore] = invader;
      held_[pore] = capillaryPressure;
      reached[pore] = true;
      front.push_back(pore);
    }
  }
}

void Phases::settle(double pressure, const Wetting& wetting) {
  if (entry_.empty()) {
    entry_.assign(4 * wet.size(), -1);
    body_.assign(wet.size(), -1);
  }
  // The first pressure acts in the only direction that is open.
  if (wetting_.tension > 0 && pressure != capillaryPressure) draining_ = pressure > capillaryPressure;
  wetting_ = wetting;
  capillaryPressure = pressure;
  fillReservoirs();
  invade();
}

// Trapped liquid keeps its pressure. Trapped gas keeps its excess over the liquid round it.
std::vector<double> Phases::pressures() const {
  std::vector<double> result(wet.size());
  for (size_t pore = 0; pore < wet.size(); ++pore)
    result[pore] = wet[pore] ? -held_[pore] : held_[pore] - capillaryPressure;
  return result;
}

double Phases::hydrostaticAt(uint32_t pore, const Vector& point) const {
  return wet[pore] ? capillaryPressure - suctionAt(point) : 0;
}

// A meniscus is in equilibrium, so its tension hands the spheres the difference of pressure on the open area.
// The liquid's weight acts through the pressure at each throat's middle.
std::vector<Vector> Phases::forces(const Sample& now) const {
  const std::vector<double> pressure = pressures();
  const bool hasWeight = length(wetting_.weight) > 0;
  std::vector<Vector> result = throatForces(*network, [&](const Throat& throat) {
    double drop = pressure[throat.from] - pressure[throat.to];
    if (hasWeight && wet[throat.from] != wet[throat.to]) {
      const Vector middle = network->middleOf(network->throatLinks[&throat - network->throats.data()]);
      drop += hydrostaticAt(throat.from, middle) - hydrostaticAt(throat.to, middle);
    }
    return drop;
  });
  pressFaces(
      *network, now,
      [&](const Patch& patch) { return pressure[patch.pore] + hydrostaticAt(patch.pore, patch.point); },
      result);
  for (uint32_t pore = 0; pore < wet.size() && hasWeight; ++pore) {
    const auto& corners = network->cornersOf(pore);
    for (int corner = 0; corner < 4 && wet[pore] && !network->isFace(corners[corner].body); ++corner)
      result[corners[corner].body] =
          result[corners[corner].body] - wetting_.weight * network->solidOf(pore, corner);
  }
  return result;
}

}  // namespace scree
