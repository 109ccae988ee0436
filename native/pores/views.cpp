#include "pores/views.hpp"

#include <algorithm>

namespace scree {
namespace {

enum CellType : uint8_t { tetrahedron = 10, hexahedron = 12, wedge = 13 };

// A base, and then the points above those of the base.
std::vector<Vector> pointsOf(const Network& network, uint32_t pore) {
  const auto& corners = network.cornersOf(pore);
  std::vector<Vector> points;
  for (const Corner& corner : corners) {
    if (!network.isFace(corner.body)) points.push_back(network.positionOf(corner));
  }
  const size_t spheres = points.size();
  const auto foot = [&](Vector point, std::initializer_list<int> faces) {
    std::vector<Corner> chosen;
    for (const int face : faces) chosen.push_back(corners[face]);
    points.push_back(network.footOn(chosen, point));
  };
  const std::vector<Vector> centres = points;
  if (spheres == 3) {
    for (const Vector& centre : centres) foot(centre, {3});
  } else if (spheres < 3) {
    points.clear();
    for (size_t end = 0; end < 2; ++end) {
      // In a corner, the far end is on the third face.
      const Vector centre = end < spheres ? centres[end] : network.faceOf(corners[1]).footOf(centres[0]);
      points.push_back(centre);
      foot(centre, {2});
      foot(centre, {2, 3});
      foot(centre, {3});
    }
  }
  return points;
}

}  // namespace

Report poreCells(const Network& network) {
  Buffer<double> points;
  Buffer<uint32_t> connectivity, offsets, types;
  for (const uint32_t row : network.topology.rows)
    writeVector(points.extend(3), network.sample.position[row]);
  for (uint32_t pore = 0; pore < network.pores.size(); ++pore) {
    const std::vector<Vector> own = pointsOf(network, pore);
    const size_t base = own.size() == 8 ? 4 : 3;
    const CellType type = own.size() == 4 ? tetrahedron : (own.size() == 6 ? wedge : hexahedron);
    uint32_t* cell = connectivity.extend(own.size());
    for (size_t point = 0; point < own.size(); ++point) {
      const bool isShared = type == tetrahedron && !network.cornersOf(pore)[point].isImage();
      cell[point] = isShared ? network.cornersOf(pore)[point].body : static_cast<uint32_t>(points.size() / 3);
      if (!isShared) writeVector(points.extend(3), own[point]);
    }
    // VTK wants the base to turn towards the top, but that of a wedge away from it.
    const bool turnsUp = dot(cross(own[1] - own[0], own[base - 1] - own[0]), own[base] - own[0]) > 0;
    if (turnsUp == (type == wedge)) {
      std::swap(cell[1], cell[base - 1]);
      if (type != tetrahedron) std::swap(cell[base + 1], cell[2 * base - 1]);
    }
    offsets.push(static_cast<uint32_t>(connectivity.size()));
    types.push(type);
  }
  Report report;
  report["points"] = std::move(points);
  report["connectivity"] = std::move(connectivity);
  report["offsets"] = std::move(offsets);
  report["types"] = std::move(types);
  return report;
}

// The integral of the velocity over a pore is that of the outflow times the position over its surface.
// Positions count from where fluid enters through a face, so that it needs no term.
Buffer<double> poreVelocities(const Flow& flow) {
  const Network& network = *flow.network;
  std::vector<Vector> origins(network.pores.size()), sums(origins.size());
  for (uint32_t pore = 0; pore < origins.size(); ++pore) {
    for (const Corner& corner : network.cornersOf(pore)) {
      if (!network.isFace(corner.body)) origins[pore] = origins[pore] + network.positionOf(corner) * 0.25;
    }
  }
  for (const Patch& patch : network.patches) origins[patch.pore] = patch.point;
  for (size_t index = 0; index < network.throats.size(); ++index) {
    const Throat& throat = network.throats[index];
    const uint32_t link = network.throatLinks[index];
    const Vector middle = network.middleOf(link);
    const double flux = flow.fluxOf(throat);
    sums[throat.from] = sums[throat.from] + (middle - origins[throat.from]) * flux;
    sums[throat.to] = sums[throat.to] - (middle - network.shiftOf(link) - origins[throat.to]) * flux;
  }
  Buffer<double> velocities;
  for (size_t pore = 0; pore < sums.size(); ++pore)
    writeVector(velocities.extend(3), sums[pore] * (1 / network.pores[pore].voidVolume));
  return velocities;
}

}  // namespace scree
