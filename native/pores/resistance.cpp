#include "pores/resistance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "pores/forces.hpp"

namespace scree {
namespace {

// A damping rate times the time step below this has no effect on that step.
constexpr double harmless = 0.1;

// By Thomson's principle, no flow dissipates less than the true one. Here each throat carries all that its
// own bodies sweep. That costs no solve, but a throat that is nearly shut makes it far too high.
double localBound(const System& system, std::span<const double> mobility) {
  std::vector<double> damping(mobility.size());
  for (const Throat& throat : system.network.throats) {
    const double area = std::abs(throat.areas[0]) + std::abs(throat.areas[1]) + std::abs(throat.areas[2]);
    for (int body = 0; body < 3 && area > 0; ++body)
      damping[throat.bodies[body]] += std::abs(throat.areas[body]) * area / throat.conductance;
  }
  double largest = 0;
  for (size_t body = 0; body < damping.size(); ++body)
    largest = std::max(largest, damping[body] * mobility[body]);
  return largest * system.layout.viscosity;
}

// Of a symmetric tridiagonal matrix with no negative eigenvalue, by Sturm's count.
double largestEigenvalue(const std::vector<double>& diagonal, const std::vector<double>& beside) {
  double low = 0, high = 0;
  for (const double entry : diagonal) high += entry;
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = (low + high) / 2;
    double pivot = middle - diagonal[0];
    for (size_t row = 1; row < diagonal.size() && pivot > 0; ++row)
      pivot = middle - diagonal[row] - beside[row - 1] * beside[row - 1] / pivot;
    (pivot > 0 ? high : low) = middle;
  }
  return high;
}

// Lanczos's method on the damping matrix, scaled by the masses. It comes to the largest rate from below,
// fastest for the lone tight pores that matter most, and the result is raised by a fifth.
double fastestMode(System& system, std::span<const double> mobility, double span) {
  const Network& network = system.network;
  system.prepare(span);
  using Mode = std::vector<Vector>;
  const auto product = [](const Mode& a, const Mode& b) {
    double sum = 0;
    for (size_t body = 0; body < a.size(); ++body) sum += dot(a[body], b[body]);
    return sum;
  };
  const auto scaled = [&](Mode mode) {
    for (size_t body = 0; body < mode.size(); ++body) mode[body] = mode[body] * std::sqrt(mobility[body]);
    return mode;
  };
  Mode next(mobility.size()), mode(next.size()), previous;
  for (uint32_t body = 0; body < next.size(); ++body)
    next[body] = {scatterOf(3 * body) - 0.5, scatterOf(3 * body + 1) - 0.5, scatterOf(3 * body + 2) - 0.5};
  std::vector<double> diagonal, beside;
  double rate = 0;
  for (int iteration = 0; iteration < 16; ++iteration) {
    const double size = std::sqrt(product(next, next));
    if (!(size > 1e-9 * rate)) break;
    if (iteration > 0) beside.push_back(size);
    previous = std::move(mode);
    mode = std::move(next);
    for (Vector& entry : mode) entry = entry * (1 / size);

    std::vector<double> rates(network.pores.size());
    addSwept(network, scaled(mode), rates);
    std::vector<double> suction = system.sumByNode(rates);
    system.solve(suction, {}, 1e-3);
    next = scaled(throatForces(network, [&](const Throat& throat) {
      return suction[system.nodeOf[throat.from]] - suction[system.nodeOf[throat.to]];
    }));

    diagonal.push_back(product(next, mode));
    for (size_t body = 0; body < next.size(); ++body)
      next[body] = next[body] - mode[body] * diagonal.back() - previous[body] * size;
    rate = largestEigenvalue(diagonal, beside);
    // A mode that is ten times as fast, and so could be unstable, would have shown by now.
    if (iteration == 3 && rate * span < 2 * harmless) return 1.5 * rate;
  }
  return 1.2 * rate;
}

}  // namespace

// A compressible fluid is a spring in series with the damper, so its rate grows with the span, at most in
// proportion. If the rate is too high for `longest`, the geometric mean is the span at which a pure spring is
// stable.
double dampingRate(System& system, std::span<const double> mobility, double longest) {
  if (const double bound = localBound(system, mobility); bound * longest < harmless) return bound;
  const double rate = fastestMode(system, mobility, longest);
  if (system.layout.compressibility == 0 || rate * longest <= 1) return rate;
  const double span = std::sqrt(longest / rate);
  return std::max(fastestMode(system, mobility, span), 1 / span);
}

// In steady motion the force rises ever more slowly, so each tangent bounds it. The later, the closer.
Resistance faceResistance(System& system, uint32_t face, double span) {
  if (system.floats()) return {0, 0};
  system.prepare(span);
  std::vector<double> areas(system.nodes()), pressure(system.nodes());
  for (const Patch& patch : system.network.patches) {
    if (patch.face == face) areas[system.nodeOf[patch.pore]] += patch.area;
  }
  const auto forceAfterNextSpan = [&] {
    for (size_t node = 0; node < areas.size(); ++node)
      pressure[node] = areas[node] + system.storage[node] * pressure[node] / span;
    system.solve(pressure, {}, 1e-6);
    double force = 0;
    for (size_t node = 0; node < areas.size(); ++node) force += areas[node] * pressure[node];
    return force;
  };
  double force = forceAfterNextSpan();
  if (system.layout.compressibility == 0) return {0, force};
  // That of a sealed fluid never stops rising.
  const auto sum = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  const double lasting =
      system.unknowns == system.nodes() ? span * sum(areas) * sum(areas) / sum(system.storage) : 0;
  for (int spans = 2;; ++spans) {
    const double before = std::exchange(force, forceAfterNextSpan()), growth = force - before;
    if (growth - lasting < force / 1000 || spans == 50)
      return {growth / span, std::max(force - spans * growth, 0.0)};
  }
}

}  // namespace scree
