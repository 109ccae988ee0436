#include "regions/survey.hpp"

#include <numbers>

namespace scree {

using Node = Region::Node;

// Three-valued logic. If the verdict is unsure, `undecided` is a term that makes it so.
Verdict Survey::evaluate(uint32_t index, const Node*& undecided) const {
  const Node& node = region_.node(index);
  if (node.kind == Node::below) {
    const Span& span = spans_[node.border];
    if (!(span.low < node.level)) return Verdict::outside;
    if (span.high <= node.level) return Verdict::inside;
    undecided = &node;
    return Verdict::unsure;
  }
  if (node.kind == Node::opposite) {
    const Verdict verdict = evaluate(node.children[0], undecided);
    if (verdict == Verdict::unsure) return verdict;
    return verdict == Verdict::inside ? Verdict::outside : Verdict::inside;
  }
  const Verdict decisive = node.kind == Node::all ? Verdict::outside : Verdict::inside;
  Verdict result = node.kind == Node::all ? Verdict::inside : Verdict::outside;
  for (const uint32_t child : node.children) {
    const Node* term = nullptr;
    const Verdict verdict = evaluate(child, term);
    if (verdict == decisive) return verdict;
    if (verdict != Verdict::unsure) continue;
    result = verdict;
    undecided = term;
  }
  return result;
}

Verdict Survey::evaluate() const {
  const Node* undecided = nullptr;
  return evaluate(region_.root(), undecided);
}

// Tries both sides of each undecided term, which shows that a face between two parts is no surface.
Verdict Survey::explore(int& budget) {
  const Node* undecided = nullptr;
  const Verdict verdict = evaluate(region_.root(), undecided);
  if (verdict != Verdict::unsure || !undecided || --budget < 0) return verdict;
  Span& span = spans_[undecided->border];
  const Span whole = span;
  span = {whole.low, undecided->level};
  const Verdict lower = explore(budget);
  span = {undecided->level, whole.high};
  const bool agree = lower != Verdict::unsure && explore(budget) == lower;
  span = whole;
  return agree ? lower : Verdict::unsure;
}

Verdict Survey::decide() {
  int budget = 256;
  return explore(budget);
}

Verdict Survey::locate(const Vector& centre, double radius) {
  cutting_.clear();
  for (uint32_t index = 0; index < spans_.size(); ++index) {
    const Region::Family& family = region_.families()[index];
    const double middle = family.border->level(centre, radius);
    const Span span = spans_[index] = {middle - radius, middle + radius};
    if (std::ranges::any_of(family.levels,
                            [&](double level) { return span.low < level && level < span.high; }))
      cutting_.push_back(index);
  }
  return decide();
}

bool Survey::containsNear(const Vector& point) {
  for (const uint32_t index : cutting_) {
    const double level = region_.families()[index].border->level(point, 0);
    spans_[index] = {level, level};
  }
  return evaluate() == Verdict::inside;
}

// Whether the sphere's farthest point across some border is outside, whatever the other borders say.
bool Survey::surelyLeaves() {
  for (const uint32_t index : cutting_) {
    const Span whole = spans_[index];
    for (const double end : {whole.low, whole.high}) {
      spans_[index] = {end, end};
      if (evaluate() == Verdict::outside) return true;
    }
    spans_[index] = whole;
  }
  return false;
}

// Whether the part of the sphere in a cube is inside.
bool Survey::covers(const Vector& centre, double radius, const Vector& cube, double half, int halvings) {
  Bounds box;
  box.include(cube, half);
  if (box.squaredDistance(centre) >= radius * radius) return true;
  const double reach = std::numbers::sqrt3 * half;
  for (const uint32_t index : cutting_) {
    const double middle = region_.families()[index].border->level(cube, reach);
    const auto [low, high] = wholeSpans_[index];
    spans_[index] = {std::clamp(middle - reach, low, high), std::clamp(middle + reach, low, high)};
  }
  const Verdict verdict = decide();
  if (verdict != Verdict::unsure) return verdict == Verdict::inside;
  if (halvings == 0 || (length(cube - centre) < radius && !containsNear(cube))) return false;
  for (int corner = 0; corner < 8; ++corner) {
    if (!covers(centre, radius, (cube + box.corner(corner)) * 0.5, half / 2, halvings - 1)) return false;
  }
  return true;
}

bool Survey::holds(const Vector& centre, double radius) {
  radius *= 1 - 1e-9;
  const Verdict verdict = locate(centre, radius);
  if (verdict != Verdict::unsure) return verdict == Verdict::inside;
  if (surelyLeaves()) return false;
  wholeSpans_ = spans_;
  return covers(centre, radius, centre, radius, 6);
}

double Survey::lengthInside(const Vector& origin, double half) {
  crossings_.clear();
  for (const uint32_t index : cutting_) {
    const Region::Family& family = region_.families()[index];
    for (const double level : family.levels) family.border->crossings(origin, level, crossings_);
  }
  std::erase_if(crossings_, [&](double distance) { return !(std::abs(distance) < half); });
  std::ranges::sort(crossings_);
  crossings_.push_back(half);
  double inside = 0, from = -half;
  for (const double to : crossings_) {
    if (containsNear(origin + rayFrame.z * ((from + to) / 2))) inside += to - from;
    from = to;
  }
  return inside;
}

std::optional<double> Survey::exactShare(const Vector& centre, double radius) {
  if (cutting_.size() != 1) return std::nullopt;
  const Region::Family& family = region_.families()[cutting_[0]];
  Span& span = spans_[cutting_[0]];
  const double top = span.high;
  double share = 0, shareBelow = 0;
  // Layer by layer, from the lowest level.
  for (; span.low < top; span.low = span.high) {
    span.high = top;
    for (const double level : family.levels) {
      if (level > span.low) span.high = std::min(span.high, level);
    }
    const auto upTo = span.high < top ? family.border->shareBelow(centre, radius, span.high) : 1.0;
    if (!upTo) return std::nullopt;
    if (evaluate() == Verdict::inside) share += *upTo - shareBelow;
    shareBelow = *upTo;
  }
  return share;
}

}  // namespace scree
