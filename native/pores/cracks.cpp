#include "pores/cracks.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace scree {
namespace {

double cubed(const OpenCrack& crack) { return crack.aperture * crack.aperture * crack.aperture; }

uint64_t keyOf(uint32_t one, uint32_t other) {
  return (uint64_t{std::min(one, other)} << 32) | std::max(one, other);
}

}  // namespace

std::vector<OpenCrack> openCracks(const Sample& now, const std::vector<BrokenBond>& bonds, double residual) {
  const auto find = [&](double id) -> const Vector* {
    const auto found = std::lower_bound(now.id.begin(), now.id.end(), static_cast<uint32_t>(id));
    return found != now.id.end() && *found == id ? &now.position[found - now.id.begin()] : nullptr;
  };
  std::vector<OpenCrack> cracks;
  for (const auto& [first, second, restLength, normal] : bonds) {
    const Vector *from = find(first), *to = find(second);
    cracks.push_back({first, second, 0});
    if (!from || !to) continue;
    const Vector branch = now.cell.nearestImage(*to - *from);
    const double across = dot(normal, normal) > 0 ? dot(branch, normal) : length(branch);
    cracks.back().aperture = residual + std::max(across - restLength, 0.0);
  }
  return cracks;
}

// A tenth in aperture at once, and a thousandth in time, unless the crack is nothing beside the widest.
bool haveChanged(const std::vector<OpenCrack>& before, const std::vector<OpenCrack>& now, int age) {
  const double tolerance = age < 50 ? 0.3 : 0.003;
  double widest = 0;
  for (const OpenCrack& crack : now) widest = std::max(widest, cubed(crack));
  for (size_t index = 0; index < now.size(); ++index) {
    const double last = index < before.size() ? cubed(before[index]) : 0;
    if (std::abs(cubed(now[index]) - last) > tolerance * (last + 0.03 * widest)) return true;
  }
  return false;
}

std::vector<double> crackConductances(const Network& network, const std::vector<OpenCrack>& cracks) {
  std::unordered_map<uint64_t, double> transmissivity;
  for (const OpenCrack& crack : cracks)
    transmissivity[keyOf(static_cast<uint32_t>(crack.first), static_cast<uint32_t>(crack.second))] =
        cubed(crack) / 12;
  const auto idOf = [&](const Corner& corner) {
    return network.sample.id[network.topology.rows[corner.body]];
  };
  std::vector<double> conductances(network.throats.size());
  for (size_t index = 0; index < conductances.size(); ++index) {
    const Throat& throat = network.throats[index];
    const std::array<Corner, 3> side = network.sideOf(network.throatLinks[index]);
    for (int edge = 0; edge < 3; ++edge) {
      const Corner &one = side[edge], &other = side[(edge + 1) % 3];
      if (network.isFace(one.body) || network.isFace(other.body)) continue;
      const auto found = transmissivity.find(keyOf(idOf(one), idOf(other)));
      if (found == transmissivity.end()) continue;
      const Vector start = network.positionOf(one), branch = network.positionOf(other) - start;
      const double width =
          std::abs(dot(network.pores[throat.from].centre - start, cross(throat.normal, branch))) /
          length(branch);
      conductances[index] +=
          found->second * width / std::max(length(throat.span), 0.01 * network.radiusOf(one));
    }
  }
  return conductances;
}

}  // namespace scree
