#include "regions/region.hpp"

#include <cmath>
#include <stdexcept>

namespace scree {
namespace {

enum class Key : uint8_t { plane, sphere, tube, ellipsoid, hyperboloid };

std::vector<double> keyOf(Key kind, const Vector& first, const Vector& second = {},
                          const Vector& third = {}) {
  return {static_cast<double>(kind),
          first.x,
          first.y,
          first.z,
          second.x,
          second.y,
          second.z,
          third.x,
          third.y,
          third.z};
}

// As 0.1 + 0.2 and 0.3 are.
bool areAlike(double first, double second, double scale) {
  return std::abs(first - second) <= 1e-12 * scale + 1e-15;
}

template <class Number>
std::span<const Number> take(std::span<const Number>& numbers, size_t count) {
  if (count > numbers.size()) throw std::invalid_argument("the plan of a region is cut short");
  const auto taken = numbers.first(count);
  numbers = numbers.subspan(count);
  return taken;
}

double takeNumber(RegionPlan& plan) { return take(plan.numbers, 1)[0]; }
size_t takeCount(RegionPlan& plan) { return static_cast<size_t>(takeNumber(plan)); }
Vector takeVector(RegionPlan& plan) { return vectorAt(take(plan.numbers, 3).data()); }

Vector directionOf(const Vector& a) {
  const double size = length(a);
  return {a.x / size, a.y / size, a.z / size};
}

// Of a direction and its opposite, this holds for just one.
bool isForward(const Vector& a) {
  return (std::abs(a.x) > 1e-9 ? a.x : (std::abs(a.y) > 1e-9 ? a.y : a.z)) > 0;
}

}  // namespace

Region::Region(RegionPlan plan) : bounds(plan.bounds) {
  size_t part = 0;
  root_ = read(plan, part);
}

void Region::addOutside(const Vector& normal, double from, double to) {
  root_ = combine(Node::any, {root_, combine(Node::opposite, {between(normal * from, normal * to, normal)})});
}

void Region::keepBetween(const Vector& normal, double from, double to) {
  root_ = combine(Node::all, {root_, between(normal * from, normal * to, normal)});
}

uint32_t Region::read(RegionPlan& plan, size_t& part) {
  const std::string& kind = plan.kinds.at(part++);
  std::vector<uint32_t> terms;
  if (kind == "union" || kind == "intersection" || kind == "difference") {
    for (size_t count = takeCount(plan); terms.size() < count;) {
      const uint32_t term = read(plan, part);
      terms.push_back(kind == "difference" && !terms.empty() ? combine(Node::opposite, {term}) : term);
    }
    return combine(kind == "union" ? Node::any : Node::all, terms);
  }
  if (kind == "box") {
    const Vector lower = takeVector(plan), upper = takeVector(plan);
    for (int axis = 0; axis < 3; ++axis) {
      Vector normal;
      normal[axis] = 1;
      if (lower[axis] > -infinity) terms.push_back(behind(normal * lower[axis], -normal));
      if (upper[axis] < infinity) terms.push_back(behind(normal * upper[axis], normal));
    }
    return combine(Node::all, terms);
  }
  if (kind == "notch") {
    const Vector tip = takeVector(plan), direction = directionOf(takeVector(plan)),
                 normal = directionOf(takeVector(plan));
    const Vector half = normal * (takeNumber(plan) / 2);
    return combine(Node::all, {behind(tip, -direction), between(tip - half, tip + half, normal)});
  }
  if (kind == "inside") {
    const auto vertices = take(plan.vertices, takeCount(plan));
    return below(meshBorder(vertices, take(plan.triangles, takeCount(plan))), {}, 0, 0);
  }
  return readRound(kind, plan);
}

uint32_t Region::readRound(const std::string& kind, RegionPlan& plan) {
  if (kind == "sphere") {
    const Vector centre = takeVector(plan);
    const double radius = takeNumber(plan);
    return below(sphereBorder(centre), keyOf(Key::sphere, centre), radius, radius);
  }
  if (kind == "ellipsoid") {
    const Vector centre = takeVector(plan), radii = takeVector(plan);
    return below(ellipsoidBorder(centre, radii), keyOf(Key::ellipsoid, centre, radii), 0, 0);
  }
  const Vector from = takeVector(plan), to = takeVector(plan), forward = directionOf(to - from);
  const Vector axis = isForward(forward) ? forward : -forward, centre = (from + to) * 0.5;
  const uint32_t ends = between(from, to, forward);
  const double radius = takeNumber(plan);
  if (kind == "cylinder") {
    const auto key = keyOf(Key::tube, axis, tangential(from, axis));
    return combine(Node::all, {ends, below(tubeBorder(from, axis), key, radius, radius)});
  }
  const double endRadius = takeNumber(plan);
  const double flare = (endRadius - radius) * (endRadius + radius) / dot(to - centre, to - centre);
  const auto key = keyOf(Key::hyperboloid, centre, axis, {radius, flare, 0});
  return combine(Node::all, {ends, below(hyperboloidBorder(centre, axis, radius, flare), key, 0, 0)});
}

uint32_t Region::combine(Node::Kind kind, std::vector<uint32_t> children) {
  nodes_.push_back({kind, std::move(children)});
  return static_cast<uint32_t>(nodes_.size() - 1);
}

// A border without a key is never shared. `scale` is the size of the numbers that `level` was made from.
uint32_t Region::below(std::unique_ptr<Boundary> border, std::vector<double> key, double level,
                       double scale) {
  auto family = std::ranges::find_if(families_, [&](const Family& other) {
    return !key.empty() &&
           std::ranges::equal(key, other.key, [](double a, double b) { return areAlike(a, b, std::abs(a)); });
  });
  if (family == families_.end()) family = families_.insert(family, {std::move(border), std::move(key), {}});
  auto known =
      std::ranges::find_if(family->levels, [&](double other) { return areAlike(level, other, scale); });
  if (known == family->levels.end()) known = family->levels.insert(known, level);
  nodes_.push_back({Node::below, {}, static_cast<uint32_t>(family - families_.begin()), *known});
  return static_cast<uint32_t>(nodes_.size() - 1);
}

uint32_t Region::behind(const Vector& point, const Vector& normal) {
  if (!isForward(normal)) return combine(Node::opposite, {behind(point, -normal)});
  return below(planeBorder(normal), keyOf(Key::plane, normal), dot(point, normal), length(point));
}

uint32_t Region::between(const Vector& from, const Vector& to, const Vector& normal) {
  return combine(Node::all, {behind(from, -normal), behind(to, normal)});
}

}  // namespace scree
