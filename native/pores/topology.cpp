#include "pores/topology.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "pores/regular.hpp"

namespace scree {
namespace {

// Of a face's sphere, over the size of the sample. Its sag and its round-off are then both about 1e-8.
constexpr double faceRadius = 1e7;

// Morton's order.
std::vector<uint32_t> rowsAlongCurve(const Sample& sample, const Box& box) {
  const double size = std::max({length(box.edges.x), length(box.edges.y), length(box.edges.z)});
  std::vector<std::pair<uint32_t, uint32_t>> keyed(sample.count());
  for (uint32_t row = 0; row < sample.count(); ++row) {
    uint32_t key = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double fraction = (sample.position[row][axis] - box.centre()[axis]) / (2 * size) + 0.5;
      const auto place = static_cast<uint32_t>(std::clamp(1024 * fraction, 0.0, 1023.0));
      for (int bit = 0; bit < 10; ++bit) key |= ((place >> bit) & 1U) << (3 * bit + axis);
    }
    keyed[row] = {key, row};
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<uint32_t> rows;
  rows.reserve(keyed.size());
  for (const auto& entry : keyed) rows.push_back(entry.second);
  return rows;
}

struct Cloud {
  std::vector<WeightedPoint> points;
  std::vector<Corner> corners;
  size_t faces = 0;
};

// The faces, the spheres, and their images within `margin` of the periodic cell.
Cloud gather(const Sample& sample, const Box& box, const Topology& topology, double margin) {
  Cloud cloud;
  const double radius = faceRadius * box.edges.norm();
  for (uint32_t face = 0; face < 6; ++face) {
    const Face& plane = sample.faces[face];
    if (!plane.exists) continue;
    cloud.points.push_back({plane.footOf(box.centre()) - plane.normal * radius, radius * radius});
    cloud.corners.push_back({sample.count() + face, {}});
    ++cloud.faces;
  }
  const Cell& cell = sample.cell;
  for (uint32_t body = 0; body < sample.count(); ++body) {
    const Vector &position = sample.position[topology.rows[body]], along = cell.along(position);
    std::array<int, 3> from{}, to{};
    for (int axis = 0; axis < 3; ++axis) {
      if (!cell.isPeriodic(axis)) continue;
      const double period = cell.period[axis], reach = std::min(margin, 4 * period);
      from[axis] = static_cast<int>(std::ceil((-reach - along[axis]) / period));
      to[axis] = static_cast<int>(std::floor((period + reach - along[axis]) / period));
    }
    for (int x = from[0]; x <= to[0]; ++x) {
      for (int y = from[1]; y <= to[1]; ++y) {
        for (int z = from[2]; z <= to[2]; ++z) {
          const Corner corner{body, {static_cast<int8_t>(x), static_cast<int8_t>(y), static_cast<int8_t>(z)}};
          cloud.points.push_back({position + cell.edges.apply(corner.periods()), topology.weights[body]});
          cloud.corners.push_back(corner);
        }
      }
    }
  }
  return cloud;
}

// Sorts items whose first body is below `bodies`: by that body, and then within each.
template <class Item, class BodyOf, class Less>
void sortByBody(std::vector<Item>& items, uint32_t bodies, const BodyOf& bodyOf, const Less& less) {
  std::vector<size_t> ends(bodies + 1);
  for (const Item& item : items) ++ends[bodyOf(item) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Item> sorted(items.size());
  for (const Item& item : items) sorted[ends[bodyOf(item)]++] = item;
  for (uint32_t body = 0; body < bodies; ++body)
    std::sort(sorted.data() + (body > 0 ? ends[body - 1] : 0), sorted.data() + ends[body], less);
  items = std::move(sorted);
}

// Of each set of periodic images, the pore whose first corner is no image.
std::vector<Tetrahedron> triangulate(const Sample& sample, const Topology& topology, const Cloud& cloud) {
  std::vector<Tetrahedron> pores;
  std::vector<bool> seen(sample.count() + 6);
  for (const auto& indices : regularTriangulation(cloud.points, cloud.faces)) {
    Tetrahedron pore{{}, {noPore, noPore, noPore, noPore}};
    for (int corner = 0; corner < 4; ++corner) {
      pore.corners[corner] = cloud.corners[indices[corner]];
      seen[pore.corners[corner].body] = true;
    }
    std::sort(pore.corners.begin(), pore.corners.end());
    if (pore.corners[0].body < sample.count() && !pore.corners[0].isImage()) pores.push_back(pore);
  }
  for (uint32_t body = 0; body < sample.count(); ++body) {
    if (seen[body]) continue;
    throw PoreError(
        "sphere " + std::to_string(sample.id[topology.rows[body]]) +
        " is hidden by the spheres or the face that it overlaps, so it borders no pore. Remove it, or "
        "let the overlaps relax before the fluid is coupled.");
  }
  sortByBody(
      pores, sample.count(), [](const Tetrahedron& pore) { return pore.corners[0].body; },
      [](const Tetrahedron& a, const Tetrahedron& b) { return a.corners < b.corners; });
  return pores;
}

// Joins the two pores on each triangle. False unless every triangle has exactly two.
bool link(std::vector<Tetrahedron>& pores, uint32_t spheres) {
  struct Side {
    std::array<Corner, 3> corners;
    uint32_t link;
  };
  std::vector<Side> sides;
  sides.reserve(4 * pores.size());
  for (uint32_t link = 0; link < 4 * pores.size(); ++link) {
    Side side{{}, link};
    for (uint32_t corner = 0; corner < 3; ++corner)
      side.corners[corner] = pores[link / 4].corners[corner < link % 4 ? corner : corner + 1];
    const Corner first = side.corners[0];
    if (first.body >= spheres) continue;
    for (Corner& corner : side.corners) {
      for (int axis = 0; axis < 3 && corner.body < spheres; ++axis)
        corner.image[axis] = static_cast<int8_t>(corner.image[axis] - first.image[axis]);
    }
    sides.push_back(side);
  }
  sortByBody(
      sides, spheres, [](const Side& side) { return side.corners[0].body; },
      [](const Side& a, const Side& b) { return a.corners < b.corners; });
  for (size_t at = 0; at < sides.size(); at += 2) {
    const auto same = [&](size_t other) {
      return other < sides.size() && sides[other].corners == sides[at].corners;
    };
    if (!same(at + 1) || same(at + 2)) return false;
    const uint32_t a = sides[at].link, b = sides[at + 1].link;
    pores[a / 4].links[a % 4] = b;
    pores[b / 4].links[b % 4] = a;
  }
  return !pores.empty();
}

}  // namespace

// Images of one pore can differ if the margin is too thin, or if round-off breaks a tie in two ways. The
// triangles then do not match, and the next attempt has a wider margin and settles ties more firmly.
Topology::Topology(const Sample& sample) : weights(sample.count()) {
  const Box box = sample.box();
  rows = rowsAlongCurve(sample, box);
  const double largest = *std::max_element(sample.radius.begin(), sample.radius.end());
  double margin = 2 * largest + 1.5 * std::cbrt(box.volume / sample.count()), tie = 1e-9;
  for (int attempt = 0; attempt < 5; ++attempt, margin *= 1.7, tie *= 30) {
    for (uint32_t body = 0; body < sample.count(); ++body) {
      const double radius = sample.radius[rows[body]];
      weights[body] = radius * radius * (1 + tie * scatterOf(sample.id[rows[body]]));
    }
    pores = triangulate(sample, *this, gather(sample, box, *this, margin));
    if (pores.size() >= noPore / 4) throw PoreError("there are over a billion pores. Use fewer spheres.");
    if (link(pores, sample.count())) return;
  }
  throw PoreError(
      "the pores do not fill the sample: its voids are too large for the periodic cell. Use more spheres, or "
      "faces in place of periodic axes.");
}

}  // namespace scree
