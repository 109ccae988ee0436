// Distances come from the descent of Gilbert, Johnson and Keerthi (1988). For an overlap, the second piece is
// lifted clear along the normal, and the direction of that distance is the next normal. The overlap falls in
// each round, and between polyhedra the rounds end at a face or a pair of edges.

#include "grains/convex.hpp"

#include <optional>

namespace scree {
namespace {

struct Corner {
  Vector first, second, offset;
};

struct Closest {
  bool apart = false, early = false, onFacet = false;
  Meeting cores{};
};

class Descent {
 public:
  Descent(const Placed& first, const Placed& second)
      : first_(first), second_(second), size_(std::min(sizeOf(first, second), sizeOf(second, first))) {}

  [[nodiscard]] double size() const { return size_; }

  // The points of the cores that would meet first along `normal`.
  [[nodiscard]] Corner facing(const Vector& normal) const {
    const Vector a = first_.support(normal), b = second_.support(-normal);
    return {a, b, b - a};
  }

  // With the second piece moved by `lift`, and solid pieces shrunk about their centres by the part `shrink`.
  [[nodiscard]] Closest run(const Vector& start, const Vector& lift, double shrink, double enough) const {
    const auto cornerAt = [&](const Vector& normal) {
      Corner corner = facing(normal);
      corner.offset = corner.offset + lift;
      if (shrink > 0 && first_.piece) corner.offset = corner.offset + (corner.first - first_.centre) * shrink;
      if (shrink > 0 && second_.piece)
        corner.offset = corner.offset - (corner.second - second_.centre) * shrink;
      return corner;
    };
    std::array<Corner, 3> corners{cornerAt(start)};
    int count = 1;
    Foot foot{corners[0].offset, {1, 0, 0}};
    double lower = -infinity;
    for (int round = 0; round < 80; ++round) {
      const double distance = length(foot.point);
      if (!(distance > 1e-9 * size_)) return {};
      const Vector normal = foot.point * (1 / distance);
      const Corner next = cornerAt(normal);
      lower = dot(next.offset, normal);
      if (lower > enough && 2 * lower > distance + enough)
        return {true, true, false, {lower, normal, {}, {}}};
      if (distance - lower <= 1e-11 * size_) break;
      if (count == 3 && lower <= 0 && encloses(corners, next.offset)) return {};
      if (!descend(corners, count, next, foot)) break;
    }
    Closest found{lower > 0, false, count == 3, {length(foot.point), unit(foot.point), {}, {}}};
    for (int corner = 0; corner < count; ++corner) {
      found.cores.first = found.cores.first + corners[corner].first * foot.weights[corner];
      found.cores.second = found.cores.second + corners[corner].second * foot.weights[corner];
    }
    return found;
  }

 private:
  // A point has no size of its own.
  static double sizeOf(const Placed& own, const Placed& other) {
    return own.bound > 0 ? own.bound : other.bound;
  }

  static bool encloses(const std::array<Corner, 3>& base, const Vector& apex) {
    const Vector &a = base[0].offset, &b = base[1].offset, &c = base[2].offset;
    const double sign = dot(a, cross(b, c));
    return sign * dot(apex, cross(a, b)) < 0 && sign * dot(apex, cross(b, c)) < 0 &&
           sign * dot(apex, cross(c, a)) < 0;
  }

  // Goes to the nearest point of the faces that have the new corner. False if that is no nearer.
  static bool descend(std::array<Corner, 3>& corners, int& count, const Corner& next, Foot& foot) {
    Foot best = foot;
    int chosen = -1;
    for (int side = 0; side < (count == 3 ? 3 : 1); ++side) {
      const Foot trial =
          count == 1 ? footOnSegment(next.offset, corners[0].offset)
                     : footOnTriangle(next.offset, corners[side].offset, corners[(side + 1) % 3].offset);
      if (!(dot(trial.point, trial.point) < dot(best.point, best.point))) continue;
      best = trial;
      chosen = side;
    }
    if (chosen < 0) return false;
    const std::array<Corner, 3> face{next, corners[chosen], corners[(chosen + 1) % 3]};
    foot = {best.point, {}};
    count = 0;
    for (int corner = 0; corner < 3; ++corner) {
      if (best.weights[corner] == 0) continue;
      foot.weights[count] = best.weights[corner];
      corners[count++] = face[corner];
    }
    return true;
  }

  const Placed &first_, &second_;
  double size_;
};

// Between smooth pieces, the facing points are in line with the normal. Newton's method finds that from
// nearby.
std::optional<Meeting> followSmooth(const Descent& descent, Vector normal) {
  constexpr double step = 1e-6;
  const Vector u = across(normal), v = cross(normal, u);
  const auto askew = [](const Corner& corner, const Vector& direction) {
    return tangential(corner.offset, direction);
  };
  Corner corner = descent.facing(normal);
  Vector miss = askew(corner, normal);
  const auto slope = [&](const Vector& way) {
    const Vector turned = unit(normal + way * step);
    return (askew(descent.facing(turned), turned) - miss) * (1 / step);
  };
  const Vector byU = slope(u), byV = slope(v);
  const double uu = dot(byU, u), uv = dot(byV, u), vu = dot(byU, v), vv = dot(byV, v),
               determinant = uu * vv - uv * vu;
  if (!(determinant > 0 && uu < 0)) return std::nullopt;
  for (int round = 0; round < 6; ++round) {
    if (length(miss) < 1e-8 * descent.size())
      return Meeting{dot(corner.offset, normal), normal, corner.first, corner.second};
    const Vector turn =
        (u * (uv * dot(miss, v) - vv * dot(miss, u)) + v * (vu * dot(miss, u) - uu * dot(miss, v))) *
        (1 / determinant);
    if (!(dot(turn, turn) < 0.01)) break;
    normal = unit(normal + turn);
    corner = descent.facing(normal);
    miss = askew(corner, normal);
  }
  return std::nullopt;
}

Meeting lifted(const Descent& descent, Vector normal) {
  Corner corner = descent.facing(normal);
  Meeting cores{dot(corner.offset, normal), normal, corner.first, corner.second};
  for (int round = 0; round < 24; ++round) {
    const double lift = std::max(0.0, std::max(1e-4 * descent.size(), -0.1 * cores.gap) - cores.gap);
    const Closest found = descent.run(normal, normal * lift, 0, infinity);
    if (!found.apart) break;
    const double turned = length(found.cores.normal - normal);
    cores = found.cores;
    normal = cores.normal;
    cores.gap = dot(cores.second - cores.first, normal);
    if (lift == 0 || turned < 1e-11 || (found.onFacet && lift * turned < 1e-6 * descent.size())) break;
  }
  return cores;
}

// Simplices that cross part soonest along the normal of a triangle, or of their two edges.
Vector startBetween(const Placed& first, const Placed& second, const Vector& offset) {
  Vector start = offset;
  if (!first.piece && !second.piece) {
    const auto &a = first.simplex.corners, &b = second.simplex.corners;
    if (first.simplex.count == 3) {
      start = cross(a[1] - a[0], a[2] - a[0]);
    } else if (second.simplex.count == 3) {
      start = cross(b[1] - b[0], b[2] - b[0]);
    } else if (first.simplex.count == 2 && second.simplex.count == 2) {
      start = cross(a[1] - a[0], b[1] - b[0]);
    }
    if (dot(start, offset) < 0) start = -start;
  }
  return dot(start, start) > 0 ? unit(start) : Vector{0, 0, 1};
}

Meeting meetCores(const Placed& first, const Placed& second, const Vector* lastNormal, double enough) {
  const Descent descent(first, second);
  if (lastNormal && first.isSmooth() && second.isSmooth()) {
    if (const auto followed = followSmooth(descent, *lastNormal)) return *followed;
  }
  if (lastNormal) return lifted(descent, *lastNormal);
  const Vector offset = second.centre - first.centre;
  const Vector start = startBetween(first, second, offset);
  // From afar, the rounds could end on the wrong side. Shrunken pieces are closest near the true contact.
  for (const double shrink : {0.0, 0.004, 0.03, 0.15, 0.5, 0.9}) {
    const Closest found = descent.run(start, {}, shrink, shrink == 0 ? enough : infinity);
    if (shrink == 0 && (found.early || (found.apart && found.cores.gap > 1e-5 * descent.size())))
      return found.cores;
    if (found.apart && found.cores.gap > 1e-7 * descent.size()) return lifted(descent, found.cores.normal);
  }
  return lifted(descent, start);
}

}  // namespace

Meeting meet(const Placed& first, const Placed& second, const Vector* lastNormal, double enough) {
  const double rounding = first.rounding + second.rounding;
  if (!first.piece && !second.piece && (first.isSphere() || second.isSphere())) {
    const Vector a = first.simplex.nearest(second.centre).point, b = second.simplex.nearest(a).point;
    const double distance = length(b - a);
    if (distance > 0 || (first.isSphere() && second.isSphere()))
      return {distance - rounding, (b - a) * (1 / distance), a, b};
  }
  Meeting meeting = meetCores(first, second, lastNormal, enough + rounding);
  meeting.gap -= rounding;
  return meeting;
}

Meeting shallowestNear(const Placed& first, const Placed& second, const Meeting& found) {
  if (first.isSphere() && second.isSphere()) return found;
  Meeting best = found;
  const Vector u = across(found.normal), v = cross(found.normal, u);
  for (const double along : {1.0, 0.25}) {
    for (const Vector& aside : {u, u + v, v, v - u, -u, -u - v, -v, u - v}) {
      const Vector start = unit(found.normal * along + unit(aside));
      const Meeting other = meet(first, second, &start, infinity);
      if (other.gap > best.gap + 1e-9 * std::min(first.bound, second.bound)) best = other;
    }
  }
  return best;
}

}  // namespace scree
