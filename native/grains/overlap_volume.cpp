#include "grains/overlap_volume.hpp"

#include <numbers>

namespace scree {
namespace {

// A face that is steeper than this cosine covers no area.
constexpr double leastUpright = 1e-7;

// Gives the face's corners. False if none is beyond `level` in the direction.
bool reaches(const Placed& hull, const Face& face, const Vector& direction, double level, Outline& outline) {
  outline.clear();
  bool beyond = false;
  for (const int corner : face.corners) {
    outline.push_back(hull.outOf(hull.piece->vertices[corner]));
    beyond = beyond || dot(outline.back(), direction) > level;
  }
  return beyond;
}

}  // namespace

void OverlapVolume::add(const std::array<Vector, 3>& corners, const Vector& overlaps, const Vector& normal) {
  const double area = std::abs(dot(cross(corners[1] - corners[0], corners[2] - corners[0]), normal)) / 2;
  const double sum = overlaps.x + overlaps.y + overlaps.z, volume = area * sum / 3;
  sums_.area += area;
  sums_.volume += volume;
  sums_.squares += area * (dot(overlaps, overlaps) + sum * sum) / 12;
  sums_.deepest = std::max({sums_.deepest, overlaps.x, overlaps.y, overlaps.z});
  sums_.push = sums_.push + normal * volume;
  for (int corner = 0; corner < 3; ++corner)
    sums_.moment = sums_.moment + corners[corner] * (area * (overlaps[corner] + sum) / 12);
}

// The part of the hull under a plane, within a frame if there is one. The plane goes no farther than `reach`.
void OverlapVolume::addUnder(std::span<const Vector> frame, const Vector& point, const Vector& faceNormal,
                             const Placed& hull, const Vector& normal, double reach) {
  const Vector own = hull.rotation.undo(normal), slope = faceNormal * (1 / dot(faceNormal, normal));
  const auto overlapAt = [&](const Vector& place) { return dot(point - place, slope); };
  for (const Face& face : hull.piece->faces) {
    if (dot(face.normal, own) > -leastUpright || !reaches(hull, face, -normal, -reach, outline_)) continue;
    if (!frame.empty()) clip(outline_, scratch_, frame, normal, 0);
    clip(outline_, scratch_, overlapAt);
    for (size_t last = 2; last < outline_.size(); ++last) {
      std::array<Vector, 3> corners{outline_[0], outline_[last - 1], outline_[last]};
      Vector overlaps;
      for (int corner = 0; corner < 3; ++corner) {
        overlaps[corner] = std::max(overlapAt(corners[corner]), 0.0);
        corners[corner] = corners[corner] + normal * (overlaps[corner] / 2);
      }
      add(corners, overlaps, normal);
    }
  }
}

void OverlapVolume::addBetween(const Placed& first, const Placed& hull, const Vector& normal) {
  const double reach = dot(first.support(normal), normal), lowest = dot(hull.support(-normal), normal);
  if (!first.piece) {
    const auto& [a, b, c] = first.simplex.corners;
    const Vector faceNormal = unit(cross(b - a, c - a));
    const double alignment = dot(faceNormal, normal);
    frame_ = {a, alignment > 0 ? b : c, alignment > 0 ? c : b};
    if (std::abs(alignment) > leastUpright) addUnder(frame_, a, faceNormal, hull, normal, reach);
    return;
  }
  for (const Face& face : first.piece->faces) {
    const Vector faceNormal = first.rotation.apply(face.normal);
    if (dot(faceNormal, normal) > leastUpright && reaches(first, face, normal, lowest, frame_))
      addUnder(frame_, frame_[0], faceNormal, hull, normal, reach);
  }
}

void OverlapVolume::addBehind(const Vector& point, const Vector& normal, const Placed& hull) {
  addUnder({}, point, normal, hull, normal, dot(point, normal));
}

void OverlapVolume::finish(double radius, ContactPoints& points) {
  const auto [area, volume, squares, deepest, moment, push] = sums_;
  sums_ = {};
  if (!(squares > 0 && dot(push, push) > 0)) return;
  const double section = std::numbers::pi * radius * radius, overlap = squares / volume;
  const double weight = length(push) / (overlap * section);
  // The force grows as this power of the overlap; see `shareOfMass` in grains/sweep.cpp.
  const double exponent = deepest * area / volume;
  const double massShare = area / section * (exponent + 1) / (2 * exponent * weight * weight);
  points.push_back({moment * (1 / volume), unit(push), overlap, weight, {}, massShare});
}

}  // namespace scree
