#include "grains/manifold.hpp"

#include <numbers>

namespace scree {
namespace {

using std::numbers::pi;

// Of a lone point, or of the end of a line. Two that meet on a seam of a wall then cancel.
constexpr double endAngle = pi / 2;

// A face that is steeper than this cosine is no face of the contact.
constexpr double leastAlignment = 0.02;

void faceOfHull(const Placed& hull, const Vector& direction, const Vector& touching, Feature& feature) {
  const Piece& piece = *hull.piece;
  const Vector own = hull.rotation.undo(direction), point = hull.into(touching);
  const Face* best = nullptr;
  double bestScore = -infinity;
  // The most upright of the faces that have the point.
  for (const Face& face : piece.faces) {
    const double score =
        dot(face.normal, own) + (dot(face.normal, point) - face.offset) * (1e4 / piece.bound);
    if (!(score > bestScore)) continue;
    best = &face;
    bestScore = score;
  }
  if (!best || dot(best->normal, own) < leastAlignment) return;
  for (const int corner : best->corners) feature.outline.push_back(hull.outOf(piece.vertices[corner]));
  feature.normal = hull.rotation.apply(best->normal);
}

// A line along its side, or an end as a polygon.
void faceOfCylinder(const Placed& cylinder, const Vector& direction, Feature& feature) {
  const Vector own = cylinder.rotation.undo(direction), rim = cylinder.piece->support(own);
  if (std::abs(own.z) < 0.7) {
    feature.outline = {cylinder.outOf(rim), cylinder.outOf({rim.x, rim.y, -rim.z})};
    feature.curvature = cylinder.piece->half.x * cylinder.scale;
    return;
  }
  const double side = std::copysign(1.0, own.z), cosine = 0.9659258262890683,
               sine = side * 0.25881904510252074;  // 15 degrees
  Vector corner{cylinder.piece->half.x, 0, rim.z};
  for (int count = 0; count < 24; ++count) {
    feature.outline.push_back(cylinder.outOf(corner));
    corner = {cosine * corner.x - sine * corner.y, sine * corner.x + cosine * corner.y, corner.z};
  }
  feature.normal = cylinder.rotation.z * side;
  feature.isRound = true;
}

void findFeature(const Placed& placed, const Vector& direction, const Vector& touching, Feature& feature) {
  feature.outline.clear();
  feature.curvature = placed.rounding;
  feature.isRound = false;
  if (placed.is(Piece::Kind::cylinder)) {
    faceOfCylinder(placed, direction, feature);
  } else if (placed.is(Piece::Kind::hull) && placed.piece->faces.empty()) {
    for (const Vector& vertex : placed.piece->vertices) feature.outline.push_back(placed.outOf(vertex));
  } else if (placed.is(Piece::Kind::hull)) {
    faceOfHull(placed, direction, touching, feature);
  } else if (placed.simplex.count == 3) {
    const auto& [a, b, c] = placed.simplex.corners;
    const Vector normal = unit(cross(b - a, c - a));
    const double alignment = dot(normal, direction);
    feature.normal = alignment > 0 ? normal : -normal;
    if (std::abs(alignment) > leastAlignment)
      feature.outline = {a, alignment > 0 ? b : c, alignment > 0 ? c : b};
  }
  if (feature.outline.empty()) feature.outline.push_back(touching);
}

// Between two unit vectors, to a five-hundredth of a radian.
double angleBetween(const Vector& a, const Vector& b) {
  const double apart = length(a - b), together = length(a + b);
  const double ratio = std::min(apart, together) / std::max(apart, together);
  const double half = ratio * (pi / 4 + (1 - ratio) * (0.2447 + 0.0663 * ratio));
  return apart < together ? 2 * half : pi - 2 * half;
}

}  // namespace

// The distance counts as at least `least`.
Manifold::Slope Manifold::slopeBetween(const ContactPoint& higher, const ContactPoint& deeper, double least) {
  const Vector lever = cross(higher.place - deeper.place, deeper.normal);
  const double factor = 1 / (steepest * std::sqrt(dot(lever, lever) + least * least));
  return {(deeper.overlap - higher.overlap) * factor, lever * factor};
}

// Adds a point for each corner of `second_.outline`, and leaves their overlaps to the caller.
void Manifold::addOutline(const Vector& normal, double size, ContactPoints& points) {
  Outline& outline = second_.outline;
  const auto isNear = [&](const Vector& a, const Vector& b) {
    const Vector apart = tangential(a - b, normal);
    return dot(apart, apart) < 1e-16 * size * size;
  };
  outline.erase(std::unique(outline.begin(), outline.end(), isNear), outline.end());
  while (outline.size() > 1 && isNear(outline.back(), outline.front())) outline.pop_back();
  const size_t count = outline.size();
  if (count == 0) return;
  const auto wayTo = [&](size_t corner) {
    return unit(tangential(outline[corner % count] - outline[(corner + count - 1) % count], normal));
  };
  Vector before = count > 2 ? wayTo(0) : Vector{};
  for (size_t corner = 0; corner < count; ++corner) {
    const Vector after = count > 2 ? wayTo(corner + 1) : Vector{};
    points.push_back({outline[corner], normal, 0, count > 2 ? angleBetween(before, after) : endAngle, {}});
    before = after;
  }
}

// Two lines that lie side by side touch where either ends.
void Manifold::addParallel(const Vector& normal, double rounding, double secondRounding,
                           ContactPoints& points) const {
  const double curvature = first_.curvature + second_.curvature;
  for (const bool ofFirst : {true, false}) {
    const Outline &own = (ofFirst ? first_ : second_).outline, &other = (ofFirst ? second_ : first_).outline;
    for (const Vector& end : own) {
      const Foot foot = footOnSegment(other[0] - end, other[1] - end);
      const Vector offset = ofFirst ? foot.point : -foot.point, aside = tangential(offset, normal);
      const double gap = dot(offset, normal) + dot(aside, aside) / (2 * curvature) - rounding;
      const Vector onSecond = ofFirst ? end + foot.point : end;
      const Vector tilted = unit(normal + aside * (1 / curvature));
      points.push_back({onSecond - tilted * (secondRounding + gap / 2), tilted, -gap, endAngle, {}});
    }
  }
}

void Manifold::addCorners(const Placed& first, const Placed& second, const Meeting& meeting,
                          ContactPoints& points) {
  const Vector& normal = meeting.normal;
  findFeature(first, normal, meeting.first, first_);
  findFeature(second, -normal, meeting.second, second_);
  const double size = std::min(first.bound, second.bound), rounding = first.rounding + second.rounding;
  const bool firstIsFlat = first_.outline.size() > 2, secondIsFlat = second_.outline.size() > 2;
  if (first_.outline.size() == 2 && second_.outline.size() == 2)
    addParallel(normal, rounding, second.rounding, points);
  if (!firstIsFlat && !secondIsFlat) return;

  // The more upright polygon frames the other feature, and heights are from its plane.
  const bool swapped =
      !firstIsFlat || (secondIsFlat && -dot(second_.normal, normal) > dot(first_.normal, normal));
  if (swapped) std::swap(first_, second_);
  const Vector view = swapped ? -normal : normal;
  clip(second_.outline, scratch_, first_.outline, view, 1e-10 * size);
  const size_t begin = points.size();
  addOutline(normal, size, points);
  for (ContactPoint& point : std::span(points).subspan(begin)) {
    const double gap =
        dot(point.place - first_.outline[0], first_.normal) / dot(view, first_.normal) - rounding;
    point.place = point.place - view * ((swapped ? first : second).rounding + gap / 2);
    point.overlap = -gap;
  }
}

void Manifold::addCornersOnPlane(const Placed& second, const Meeting& meeting, ContactPoints& points) {
  first_.isRound = false;
  findFeature(second, -meeting.normal, meeting.second, second_);
  const size_t begin = points.size();
  addOutline(meeting.normal, second.bound, points);
  for (ContactPoint& point : std::span(points).subspan(begin)) {
    point.overlap = second.rounding - dot(point.place - meeting.first, meeting.normal);
    point.place = point.place - meeting.normal * (second.rounding - point.overlap / 2);
  }
}

void Manifold::weigh(ContactPoints& points, size_t begin, double size) {
  const std::span<ContactPoint> group = std::span(points).subspan(begin);
  if (group.empty()) return;
  ContactPoint *deepest = group.data(), *deepestCorner = nullptr;
  double angles = 0;
  for (ContactPoint& point : group) {
    // Edges that lie along each other cross wherever round-off has it.
    point.weight = std::max(point.weight - 0.01, 0.0);
    angles += point.weight;
    if (point.weight > 0 && (!deepestCorner || point.overlap > deepestCorner->overlap))
      deepestCorner = &point;
    if (point.overlap > deepest->overlap) deepest = &point;
  }
  // Where lines cross, or a rim is between the corners that stand for it, the deepest point is no corner.
  if (!deepestCorner) {
    deepest->weight = 1;
  } else if (deepest->overlap > deepestCorner->overlap + 1e-9 * size) {
    const Slope excess = slopeBetween(*deepestCorner, *deepest, 0.1 * size);
    // On a rim it moves fast, and so it gets little until the corners have tilted away.
    const bool isRound = first_.isRound || second_.isRound;
    deepest->weight = 4 * angles * excess.value * (isRound ? excess.value : 1);
    deepest->leaning = excess.leaning * (4 * angles * (isRound ? 2 * excess.value : 1));
  }

  slopes_.assign(group.size(), {});
  for (size_t own = 0; own < group.size(); ++own) {
    for (size_t other = 0; other < group.size() && group[own].weight > 0 && slopes_[own].value < 1; ++other) {
      if (group[other].weight == 0 || !(group[other].overlap > group[own].overlap)) continue;
      const Slope slope = slopeBetween(group[own], group[other], 1e-5 * size);
      if (slope.value > slopes_[own].value) slopes_[own] = slope;
    }
  }
  double total = 0;
  Vector totalLeaning;
  for (size_t own = 0; own < group.size(); ++own) {
    ContactPoint& point = group[own];
    const double slope = std::min(slopes_[own].value, 1.0), fade = 1 - slope * slope;
    point.leaning = point.leaning * (fade * fade) - slopes_[own].leaning * (4 * point.weight * fade * slope);
    point.weight *= fade * fade;
    total += point.weight;
    totalLeaning = totalLeaning + point.leaning;
  }
  for (ContactPoint& point : group) {
    point.weight /= total;
    point.leaning = (point.leaning - totalLeaning * point.weight) * (1 / total);
  }
  points.erase(std::remove_if(points.begin() + static_cast<ptrdiff_t>(begin), points.end(),
                              [](const ContactPoint& point) { return point.weight == 0; }),
               points.end());
}

}  // namespace scree
