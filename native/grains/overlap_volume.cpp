#include "grains/overlap_volume.hpp"

#include <numbers>
#include <utility>

namespace scree {
namespace {

auto depthBelow(const std::pair<Vector, double>& plane) {
  return [plane](const Vector& point) { return plane.second - dot(plane.first, point); };
}

// The least and the greatest depth of an outline below a plane.
std::pair<double, double> depthsOf(const Outline& outline, const std::pair<Vector, double>& plane) {
  double least = infinity, most = -infinity;
  for (const Vector& point : outline) {
    const double depth = depthBelow(plane)(point);
    least = std::min(least, depth);
    most = std::max(most, depth);
  }
  return {least, most};
}

}  // namespace

void OverlapVolume::add(const std::array<Vector, 3>& corners, const Vector& depths, const Vector& normal,
                        double area) {
  const double sum = depths.x + depths.y + depths.z, volume = area * sum / 3;
  sums_.area += area;
  sums_.volume += volume;
  sums_.squares += area * (dot(depths, depths) + sum * sum) / 12;
  sums_.deepest = std::max({sums_.deepest, depths.x, depths.y, depths.z});
  sums_.push = sums_.push + normal * volume;
  Vector moment;
  for (int corner = 0; corner < 3; ++corner)
    moment = moment + corners[corner] * (area * (depths[corner] + sum) / 12);
  sums_.moment = sums_.moment + moment;
  sums_.torque = sums_.torque + cross(moment, normal);
}

void OverlapVolume::addOnNodes(const std::array<Vector, 3>& nodes, const Vector& depths,
                               const std::array<Vector, 3>& normals) {
  // In barycentric coordinates, the moment is each node's share of the volume.
  const auto depthAt = [&](const Vector& weights) { return dot(weights, depths); };
  outline_ = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  clip(outline_, scratch_, depthAt);
  Sums whole = std::exchange(sums_, {});
  const double twiceArea = length(cross(nodes[1] - nodes[0], nodes[2] - nodes[0]));
  addOutline(outline_, depthAt, {twiceArea, 0, 0}, 0, true);
  whole.area += sums_.area;
  whole.volume += sums_.volume;
  whole.squares += sums_.squares;
  whole.deepest = std::max(whole.deepest, sums_.deepest);
  for (int node = 0; node < 3; ++node) {
    whole.moment = whole.moment + nodes[node] * sums_.moment[node];
    whole.push = whole.push + normals[node] * sums_.moment[node];
    whole.torque = whole.torque + cross(nodes[node], normals[node]) * sums_.moment[node];
  }
  sums_ = whole;
}

// Its corners move along the normal by `lift` times their depth. If projected, its area is that seen along
// the normal.
template <class Depth>
void OverlapVolume::addOutline(const Outline& outline, const Depth& depthAt, const Vector& normal,
                               double lift, bool isProjected) {
  for (size_t last = 2; last < outline.size(); ++last) {
    std::array<Vector, 3> corners{outline[0], outline[last - 1], outline[last]};
    const Vector twice = cross(corners[1] - corners[0], corners[2] - corners[0]);
    Vector depths;
    for (int corner = 0; corner < 3; ++corner) {
      depths[corner] = std::max(depthAt(corners[corner]), 0.0);
      corners[corner] = corners[corner] + normal * (depths[corner] * lift);
    }
    add(corners, depths, normal, (isProjected ? std::abs(dot(twice, normal)) : length(twice)) / 2);
  }
}

void OverlapVolume::findPlanes(const Placed& hull) {
  planes_.clear();
  for (const Face& face : hull.piece->faces) {
    const Vector outwards = hull.rotation.apply(face.normal);
    planes_.emplace_back(outwards, dot(outwards, hull.centre) + face.offset * hull.scale);
  }
}

void OverlapVolume::findVertices(const Placed& hull, const std::pair<Vector, double>& plane) {
  vertices_.clear();
  for (const Vector& vertex : hull.piece->vertices) {
    const Vector point = hull.outOf(vertex);
    vertices_.emplace_back(point, depthBelow(plane)(point));
  }
}

// False if it is wholly above the plane of `findVertices`.
bool OverlapVolume::findFace(const Face& face, Outline& outline) const {
  if (std::ranges::none_of(face.corners, [&](int corner) { return vertices_[corner].second > 0; }))
    return false;
  outline.clear();
  for (const int corner : face.corners) outline.push_back(vertices_[corner].first);
  return true;
}

// The depth is that below the nearest plane, and few can be the nearest anywhere on `frame_`. Keeps those of
// `nearest_`. False if the frame is wholly outside.
bool OverlapVolume::keepNearest() {
  double most = infinity;
  depths_.clear();
  for (const auto& plane : nearest_) {
    const auto [least, greatest] = depthsOf(frame_, plane);
    if (greatest < 0) return false;
    most = std::min(most, greatest);
    depths_.push_back(least);
  }
  size_t kept = 0;
  for (size_t index = 0; index < nearest_.size(); ++index) {
    if (depths_[index] > most) continue;
    depths_[kept] = depths_[index];
    nearest_[kept++] = nearest_[index];
  }
  nearest_.resize(kept);
  return true;
}

// The part of `frame_` that is within `planes_`. Without a normal, the pressure is against the nearest plane.
void OverlapVolume::addFrame(const Vector* normal) {
  nearest_ = planes_;
  if (frame_.size() < 3 || !keepNearest()) return;
  for (size_t index = 0; index < nearest_.size(); ++index) {
    if (depths_[index] < 0) clip(frame_, scratch_, depthBelow(nearest_[index]));
  }
  if (frame_.size() < 3) return;
  if (nearest_.size() > 1 && !keepNearest()) return;
  for (const auto& plane : nearest_) {
    outline_ = frame_;
    for (const auto& other : nearest_) {
      if (&other != &plane)
        clip(outline_, scratch_, depthBelow({other.first - plane.first, other.second - plane.second}));
    }
    addOutline(outline_, depthBelow(plane), normal ? *normal : -plane.first, normal ? 0.5 : 0, false);
  }
}

void OverlapVolume::addInside(const Placed& host, const Placed& guest, const Vector& normal) {
  const double reach = dot(host.support(normal), normal);
  findPlanes(host);
  findVertices(guest, {normal, reach});
  for (const Face& face : guest.piece->faces) {
    if (!findFace(face, frame_)) continue;
    clip(frame_, scratch_, depthBelow({normal, reach}));
    const Vector inwards = -guest.rotation.apply(face.normal);
    addFrame(&inwards);
  }
}

void OverlapVolume::addWithin(const Placed& hull, const std::array<Vector, 3>& facet) {
  findPlanes(hull);
  frame_.assign(facet.begin(), facet.end());
  addFrame(nullptr);
}

void OverlapVolume::addBehind(const Vector& point, const Vector& normal, const Placed& hull) {
  const Vector own = hull.rotation.undo(normal);
  const auto depthAt = depthBelow({normal, dot(point, normal)});
  findVertices(hull, {normal, dot(point, normal)});
  for (const Face& face : hull.piece->faces) {
    if (dot(face.normal, own) >= 0 || !findFace(face, outline_)) continue;
    clip(outline_, scratch_, depthAt);
    addOutline(outline_, depthAt, normal, 0.5, true);
  }
}

void OverlapVolume::finish(double radius, ContactPoints& points, double penetration) {
  const auto [area, volume, squares, deepest, moment, push, torque] = std::exchange(sums_, {});
  if (!(squares > 0 && dot(push, push) > 0)) return;
  const double section = std::numbers::pi * radius * radius,
               overlap = squares / volume * std::max(1.0, penetration / deepest);
  const double weight = length(push) / (overlap * section);
  // The force grows as the power p of the overlap. For the same restitution, the mass counts (p + 1) / 2 p
  // times (Antypov and Elliott 2011).
  const double exponent = deepest * area / volume,
               springs = weight * exponent * overlap / std::max(deepest, penetration);
  const double massShare = springs * (exponent + 1) / (2 * exponent * weight * weight);
  // A couple is left over where the pressure has several directions.
  const Vector place = moment * (1 / volume), couple = torque - cross(place, push);
  points.push_back(
      {place, unit(push), overlap, weight, couple * (-2 / (section * overlap * overlap)), massShare});
}

}  // namespace scree
