#include "regions/volumes.hpp"

#include <numbers>

namespace scree {
namespace {

// Rays through the unit sphere. They meet it in the points of a Fibonacci spiral, so each stands for a
// part of the cross-section that is in proportion to its length.
struct Chord {
  Vector middle;
  double half;
};

std::vector<Chord> makeChords() {
  constexpr int count = 377;
  std::vector<Chord> chords;
  for (int index = 0; index < count; ++index) {
    const double half = (index + 0.5) / count, across = std::sqrt(1 - half * half);
    const auto [sine, cosine] = sineCosine(index * std::numbers::phi);
    chords.push_back({rayFrame.apply({across * cosine, across * sine, 0}), half});
  }
  return chords;
}

const std::vector<Chord>& chords() {
  static const std::vector<Chord> all = makeChords();
  return all;
}

// The survey must have located the sphere round the cube, which is square to the rays.
double volumeInCube(Survey& survey, const Vector& centre, double half) {
  // A Fibonacci lattice.
  constexpr int count = 34, stride = 21;
  double sum = 0;
  for (int ray = 0; ray < count; ++ray) {
    const Vector offset{(2.0 * ray + 1) / count - 1, (2.0 * (ray * stride % count) + 1) / count - 1, 0};
    sum += survey.lengthInside(centre + rayFrame.apply(offset * half), half);
  }
  return 4 * half * half * sum / count;
}

}  // namespace

// Cubes that the surface cuts are halved until there are enough of them.
double volumeOf(const Region& region) {
  constexpr size_t enoughCubes = 20000;
  Survey survey(region);
  std::vector<Vector> cubes{region.bounds.center()}, halves;
  double half = length(region.bounds.size()) / 2, volume = 0;
  for (int halvings = 0; !cubes.empty(); ++halvings, half /= 2) {
    const bool isLast = cubes.size() > enoughCubes || halvings == 40;
    Bounds corners;
    corners.include({}, half / 2);
    for (const Vector& cube : cubes) {
      const Verdict verdict = survey.locate(cube, std::numbers::sqrt3 * half);
      if (verdict == Verdict::inside) volume += 8 * half * half * half;
      if (verdict != Verdict::unsure) continue;
      if (isLast) volume += volumeInCube(survey, cube, half);
      for (int corner = 0; corner < 8 && !isLast; ++corner)
        halves.push_back(cube + rayFrame.apply(corners.corner(corner)));
    }
    cubes.swap(halves);
    halves.clear();
  }
  return volume;
}

double shareInside(Survey& survey, const Vector& centre, double radius) {
  const Verdict verdict = survey.locate(centre, radius);
  if (verdict != Verdict::unsure) return verdict == Verdict::inside ? 1 : 0;
  if (const auto share = survey.exactShare(centre, radius)) return *share;
  double inside = 0, whole = 0;
  for (const auto& [middle, half] : chords()) {
    inside += half * survey.lengthInside(centre + middle * radius, half * radius);
    whole += half * 2 * half * radius;
  }
  return inside / whole;
}

std::optional<double> shareCovered(Survey& survey, const Bounds& bounds, const Vector& centre,
                                   double radius) {
  const double reach = length(bounds.size()) / 2;
  survey.locate(bounds.center(), reach);
  double covered = 0, whole = 0;
  for (const auto& [middle, half] : chords()) {
    const Vector origin = bounds.center() + middle * reach, across = tangential(centre - origin, rayFrame.z);
    const double closest = dot(centre - origin, rayFrame.z);
    const double halfChord = std::sqrt(std::max(0.0, radius * radius - dot(across, across)));
    const double from = std::max(closest - halfChord, -half * reach),
                 to = std::min(closest + halfChord, half * reach);
    whole += half * survey.lengthInside(origin, half * reach);
    if (from < to)
      covered += half * survey.lengthInside(origin + rayFrame.z * ((from + to) / 2), (to - from) / 2);
  }
  return whole > 0 ? std::optional(covered / whole) : std::nullopt;
}

}  // namespace scree
