#include "pores/remeshing.hpp"

#include <algorithm>
#include <cmath>

namespace scree {
namespace {

// A walk through a regular triangulation, always across a side that has the point behind it, cannot go round
// in a circle (Edelsbrunner 1990). Round-off could make it, between pores that all touch the point.
uint32_t walk(const Network& network, Vector point, uint32_t pore) {
  const Vector first = network.positionOf(network.cornersOf(pore)[0]);
  point = first + network.sample.cell.nearestImage(point - first);
  for (size_t steps = 0; steps < network.pores.size(); ++steps) {
    uint32_t exit = noPore;
    double farthest = 0;
    for (uint32_t link = 4 * pore; link < 4 * pore + 4; ++link) {
      if (network.topology.pores[pore].links[link % 4] == noPore) continue;
      const Vector area = network.areaOf(link);
      const Corner corner = network.sideOf(link)[0];
      const double beyond = dot(point - network.positionOf(corner), area) / length(area);
      if (!(beyond > std::max(farthest, 1e-12 * network.radiusOf(corner)))) continue;
      farthest = beyond;
      exit = link;
    }
    if (exit == noPore) break;
    point = point - network.shiftOf(exit);
    pore = network.topology.pores[pore].links[exit % 4] / 4;
  }
  return pore;
}

}  // namespace

std::optional<uint32_t> locate(const Network& network, const Vector& point, uint32_t start) {
  for (const Face& face : network.sample.faces) {
    if (face.exists && face.distanceTo(point) < -1e-9 * network.box.edges.norm()) return std::nullopt;
  }
  return walk(network, point, start);
}

bool isOutdated(const Network& network, const Sample& now, double tolerance) {
  const Sample& then = network.sample;
  if (now.id != then.id) return true;
  for (uint32_t row = 0; row < now.count(); ++row) {
    if (std::abs(now.radius[row] - then.radius[row]) > tolerance / 4 * then.radius[row]) return true;
  }
  double sum = 0, worst = 0, count = 0;
  const auto add = [&](double squared) {
    sum += squared;
    worst = std::max(worst, squared);
    ++count;
  };
  const auto& rows = network.topology.rows;
  const Corner* last = nullptr;
  for (const Tetrahedron& pore : network.topology.pores) {
    const Corner* pair = pore.corners.data();
    if (network.isFace(pair[1].body) || (last && last[0] == pair[0] && last[1] == pair[1])) continue;
    last = pair;
    const Vector edge = network.positionOf(pair[1]) - network.positionOf(pair[0]);
    Vector change = now.position[rows[pair[1].body]] - now.position[rows[pair[0].body]] - edge;
    if (dot(change, change) > dot(edge, edge) / 16) change = now.cell.nearestImage(change);
    add(dot(change, change) / dot(edge, edge));
  }
  for (const Patch& patch : network.patches) {
    const uint32_t row = rows[network.cornersOf(patch.pore)[0].body];
    const double before = then.faces[patch.face].distanceTo(then.position[row]);
    const double strain =
        (now.faces[patch.face].distanceTo(now.position[row]) - before) / (before + then.radius[row]);
    add(strain * strain);
  }
  return sum > count * tolerance * tolerance || worst > 100 * tolerance * tolerance;
}

std::vector<uint32_t> forebears(const Network& old, const Network& fresh) {
  // For each old row, a pore at that sphere.
  std::vector<uint32_t> near(old.sample.count());
  for (uint32_t pore = 0; pore < old.pores.size(); ++pore) {
    for (const Corner& corner : old.cornersOf(pore)) {
      if (!old.isFace(corner.body)) near[old.topology.rows[corner.body]] = pore;
    }
  }
  std::vector<uint32_t> oldRow(fresh.sample.count(), noPore);
  for (uint32_t body = 0; body < oldRow.size(); ++body) {
    const uint32_t id = fresh.sample.id[fresh.topology.rows[body]];
    const auto found = std::lower_bound(old.sample.id.begin(), old.sample.id.end(), id);
    if (found != old.sample.id.end() && *found == id) oldRow[body] = found - old.sample.id.begin();
  }

  std::vector<uint32_t> result(fresh.pores.size());
  uint32_t start = 0;
  for (uint32_t pore = 0; pore < result.size(); ++pore) {
    const auto& corners = fresh.cornersOf(pore);
    const auto wasAt = [&](const Corner& corner) {
      return oldRow[corner.body] == noPore ? fresh.positionOf(corner)
                                           : old.sample.position[oldRow[corner.body]];
    };
    // The middle of its spheres where they were, moved halfway to its faces.
    const Vector first = wasAt(corners[0]);
    Vector point;
    int spheres = 0;
    for (; spheres < 4 && !fresh.isFace(corners[spheres].body); ++spheres) {
      const Vector edge = fresh.positionOf(corners[spheres]) - fresh.positionOf(corners[0]);
      point = point + edge + old.sample.cell.nearestImage(wasAt(corners[spheres]) - first - edge);
    }
    point = first + point * (1.0 / spheres);
    for (int face = spheres; face < 4; ++face)
      point = (point + old.sample.faces[corners[face].body - fresh.sample.count()].footOf(point)) * 0.5;
    if (pore == 0 || corners[0].body != fresh.cornersOf(pore - 1)[0].body)
      start = oldRow[corners[0].body] == noPore ? start : near[oldRow[corners[0].body]];
    start = result[pore] = walk(old, point, start);
  }
  return result;
}

}  // namespace scree
