// The geometry is that of Chareyre, Cortis, Catalano and Barthelemy (2012), Transp. Porous Media 92, 473.

#include "pores/network.hpp"

#include <algorithm>
#include <cmath>

namespace scree {
namespace {

double angleBetween(const Vector& a, const Vector& b) { return std::atan2(length(cross(a, b)), dot(a, b)); }

// Van Oosterom and Strackee (1983).
double solidAngle(const Vector& a, const Vector& b, const Vector& c) {
  const double la = length(a), lb = length(b), lc = length(c);
  return 2 * std::atan2(std::abs(dot(a, cross(b, c))),
                        la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
}

// The part of a circle at the origin that lies beyond the edge from `a` to `b`.
double segmentBeyond(double radius, const Vector& a, const Vector& b) {
  const double height = length(cross(a, b)) / length(b - a);
  if (height >= radius || dot(a, b - a) > 0 || dot(b, b - a) < 0) return 0;
  return radius * radius * std::acos(height / radius) - height * std::sqrt(radius * radius - height * height);
}

// The multiples of some faces' normals whose sum has the given part along each of those normals.
Vector alongNormals(const Matrix& normals, size_t count, const Vector& parts) {
  Matrix products = normals.transposed() * normals;
  for (auto unused = static_cast<int>(count); unused < 3; ++unused) products[unused][unused] = 1;
  return products.inverse().apply(parts);
}

}  // namespace

Network::Network(Sample meshed, const Conduction& how)
    : sample(std::move(meshed)),
      conduction(how),
      box(sample.box()),
      topology(sample),
      pores(topology.pores.size()) {
  for (const uint32_t row : topology.rows) {
    positions_.push_back(sample.position[row]);
    radii_.push_back(sample.radius[row]);
  }
  for (uint32_t pore = 0; pore < pores.size(); ++pore) measure(pore);
  throats.reserve(2 * pores.size());
  for (uint32_t link = 0; link < 4 * pores.size(); ++link) {
    const uint32_t other = topology.pores[link / 4].links[link % 4];
    if (other == noPore || other < link) continue;
    throats.push_back(throatOf(link));
    throatLinks.push_back(link);
  }
}

std::array<Corner, 3> Network::sideOf(uint32_t link) const {
  const auto& corners = cornersOf(link / 4);
  return {corners[link % 4 < 1 ? 1 : 0], corners[link % 4 < 2 ? 2 : 1], corners[link % 4 < 3 ? 3 : 2]};
}

Vector Network::footOn(std::span<const Corner> faces, const Vector& position) const {
  Matrix normals;
  Vector distances;
  for (int face = 0; face < static_cast<int>(faces.size()); ++face) {
    normals[face] = faceOf(faces[face]).normal;
    distances[face] = faceOf(faces[face]).distanceTo(position);
  }
  return position - normals.apply(alongNormals(normals, faces.size(), distances));
}

Network::Outline Network::outlineOf(const std::array<Corner, 3>& side) const {
  const Vector first = positionOf(side[0]);
  if (!isFace(side[2].body)) return {{first, positionOf(side[1]), positionOf(side[2])}, 3, 3};
  const Face& last = faceOf(side[2]);
  if (!isFace(side[1].body))
    return {{first, positionOf(side[1]), last.footOf(positionOf(side[1])), last.footOf(first)}, 4, 2};
  return {
      {first, faceOf(side[1]).footOf(first), footOn(std::span(side).subspan(1), first), last.footOf(first)},
      4,
      1};
}

Vector Network::areaOf(uint32_t link) const {
  const auto [points, count, spheres] = outlineOf(sideOf(link));
  const Vector area = cross(points[2] - points[0], points[count - 1] - points[1]) * 0.5;
  const Corner& opposite = cornersOf(link / 4)[link % 4];
  const Vector inward = isFace(opposite.body) ? -faceOf(opposite).normal : positionOf(opposite) - points[0];
  return dot(area, inward) > 0 ? -area : area;
}

Vector Network::middleOf(uint32_t link) const {
  const auto [points, count, spheres] = outlineOf(sideOf(link));
  return (points[0] + points[1] + points[2] + points[3]) * (1.0 / count);
}

Vector Network::shiftOf(uint32_t link) const {
  const uint32_t other = topology.pores[link / 4].links[link % 4];
  return sample.cell.edges.apply(sideOf(link)[0].periods() - sideOf(other)[0].periods());
}

double Network::solidOf(uint32_t pore, int corner) const {
  const auto& corners = cornersOf(pore);
  const Vector apex = positionOf(corners[corner]);
  const auto towards = [&](int step) {
    const Corner& other = corners[(corner + step) % 4];
    return isFace(other.body) ? -faceOf(other).normal : positionOf(other) - apex;
  };
  const double radius = radiusOf(corners[corner]);
  return solidAngle(towards(1), towards(2), towards(3)) * radius * radius * radius / 3;
}

Vector Network::centreOf(uint32_t pore) const {
  const auto& corners = cornersOf(pore);
  const Vector first = positionOf(corners[0]);
  Matrix rows;
  Vector wanted;
  for (int row = 0; row < 3; ++row) {
    const Corner& corner = corners[row + 1];
    if (isFace(corner.body)) {
      rows[row] = faceOf(corner).normal;
      wanted[row] = -faceOf(corner).distanceTo(first);
    } else {
      rows[row] = positionOf(corner) - first;
      wanted[row] =
          (dot(rows[row], rows[row]) + (topology.weights[corners[0].body] - topology.weights[corner.body])) /
          2;
    }
  }
  const Vector centre = first + rows.transposed().inverse().apply(wanted);
  if (std::isfinite(dot(centre, centre))) return centre;
  throw PoreError(
      "a pore has no centre, as its spheres lie in one plane. Shift the spheres a little at random.");
}

// The patches close the pore, so their areas follow from those of its sides.
void Network::measure(uint32_t pore) {
  const auto& corners = cornersOf(pore);
  const Vector first = positionOf(corners[0]);
  Vector open, middle;
  double volume = 0, solid = 0;
  int spheres = 0;
  for (int corner = 0; corner < 4; ++corner) {
    if (!isFace(corners[corner].body)) {
      solid += solidOf(pore, corner);
      middle = middle + positionOf(corners[corner]);
      ++spheres;
    }
    if (topology.pores[pore].links[corner] == noPore || (corner > 0 && !isFace(corners[3].body))) continue;
    const Vector area = areaOf(4 * pore + corner);
    open = open + area;
    if (corner == 0) volume += dot(area, positionOf(corners[1]) - first) / 3;
  }
  const auto faces = std::span(corners).subspan(spheres);
  Matrix normals;
  for (size_t face = 0; face < faces.size(); ++face)
    normals[static_cast<int>(face)] = faceOf(faces[face]).normal;
  const Vector areas =
      faces.empty() ? Vector{} : alongNormals(normals, faces.size(), normals.transposed().apply(open));
  middle = middle * (1.0 / spheres);
  for (size_t index = 0; index < faces.size(); ++index) {
    const Face& face = faceOf(faces[index]);
    const double area = areas[static_cast<int>(index)];
    volume += area * face.distanceTo(first) / 3;
    patches.push_back({pore, faces[index].body - sample.count(), area,
                       (face.footOf(middle) + footOn(faces, middle)) * 0.5});
  }
  // Overlaps are counted twice, and can leave a flat pore with less than nothing.
  pores[pore] = {centreOf(pore), volume, std::max(volume - solid, 1e-6 * solid)};
}

Throat Network::throatOf(uint32_t link) const {
  const uint32_t from = link / 4, to = topology.pores[from].links[link % 4] / 4;
  const std::array<Corner, 3> side = sideOf(link);
  const auto [points, count, spheres] = outlineOf(side);
  const Vector areaVector = areaOf(link), span = pores[to].centre + shiftOf(link) - pores[from].centre;
  const double area = length(areaVector);
  Throat throat{from, to, {side[0].body, side[1].body, side[2].body}, {}, {}, span, 0, 0};
  if (!(area > 0)) return throat;
  throat.normal = areaVector * (1 / area);

  // In a lattice two pores can share their centre. The ratios below have a limit there.
  const double distance = std::max(length(span), 1e-6 * radiusOf(side[0]));
  const Vector axis = distance > length(span) ? throat.normal * distance : span;
  const Vector near = pores[from].centre, far = near + axis;

  std::array<double, 3> wetted{};
  double open = area, fluid = area * distance / 3;
  for (int sphere = 0; sphere < spheres; ++sphere) {
    const Vector &centre = points[sphere], next = points[(sphere + 1) % count] - centre,
                 previous = points[(sphere + count - 1) % count] - centre;
    const double radius = radiusOf(side[sphere]);
    throat.areas[sphere] = radius * radius * angleBetween(next, previous) / 2;
    open += (spheres == 3 ? segmentBeyond(radius, next, previous) : 0) - throat.areas[sphere];
    wetted[sphere] =
        radius * radius *
        (solidAngle(next, near - centre, far - centre) + solidAngle(previous, near - centre, far - centre));
    fluid -= wetted[sphere] * radius / 3;
  }
  for (int face = spheres; face < 3 && !conduction.slip; ++face)
    wetted[face] =
        std::abs(dot(cross(axis, (spheres == 2 ? points[1] : near) - points[0]), faceOf(side[face]).normal)) /
        2;

  // The drag of the throat's fluid is shared by wetted area. What is left of the triangle is shared with
  // it, so that a uniform pressure exerts no force.
  const double allWetted = wetted[0] + wetted[1] + wetted[2];
  const double left = area - throat.areas[0] - throat.areas[1] - throat.areas[2];
  for (int body = 0; body < 3; ++body) throat.areas[body] += left * wetted[body] / allWetted;

  throat.opening = std::abs(open) / std::max(distance, 0.1 * radiusOf(side[0]));
  if (conduction.permeability > 0) {
    // The centres are joined at right angles to the throats, so this is exact for Darcy's law.
    throat.conductance = conduction.permeability * area / distance;
    return throat;
  }
  const double hydraulicRadius =
      fluid / allWetted * (conduction.slip && spheres < 3 ? std::pow(2, (spheres - 3) / 4.0) : 1);
  // The floor keeps a pore whose throats are all shut from having no pressure at all.
  throat.conductance = std::max(std::abs(open) * hydraulicRadius * hydraulicRadius / (2 * distance),
                                1e-12 * area * radiusOf(side[0]));
  return throat;
}

}  // namespace scree
