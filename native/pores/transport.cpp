// BiCGSTAB (van der Vorst 1992), preconditioned by the incomplete LU factors that differ from the matrix only
// on its diagonal. For an M-matrix such as this one, those always exist (Meijerink and van der Vorst 1977).

#include "pores/transport.hpp"

#include "pores/sample.hpp"

namespace scree {
namespace {

using Values = std::vector<double>;

double dotOf(const Values& a, const Values& b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t row = 0; row < a.size(); ++row) sum += a[row] * b[row];
  return sum;
}

double sizeOf(const Values& values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t row = 0; row < values.size(); ++row) sum += std::abs(values[row]);
  return sum;
}

void addTo(Values& target, double factor, const Values& term) {
#pragma omp simd
  for (size_t row = 0; row < target.size(); ++row) target[row] += factor * term[row];
}

// The matrix is A = L + D + U, and its factors are (P + L) P^-1 (P + U).
class Factors {
 public:
  Factors(const HeatGraph& graph, double span)
      : inverse_(graph.size()), excess_(graph.pulls()), pivot_(graph.size()) {
    for (uint32_t node = 0; node < graph.size(); ++node) {
      const double diagonal = excess_[node] + graph.capacity[node] / span;
      double pivot = diagonal;
      for (const auto& [other, weight] : graph.around(node)) {
        if (other == node || graph.role[node] != Role::free || graph.role[other] != Role::free) continue;
        Triangle& half = other < node ? lower_ : upper_;
        half.others.push_back(other);
        half.weights.push_back(weight);
        if (other > node) continue;
        for (uint32_t at = upper_.starts[other]; at < upper_.starts[other + 1]; ++at) {
          if (upper_.others[at] == node) pivot -= weight * upper_.weights[at] * inverse_[other];
        }
      }
      for (Triangle* half : {&lower_, &upper_})
        half->starts.push_back(static_cast<uint32_t>(half->others.size()));
      pivot_[node] = std::max(pivot, 1e-6 * diagonal);
      inverse_[node] = 1 / pivot_[node];
      excess_[node] = diagonal - 2 * pivot_[node];
    }
  }

  // Each multiplies by the inverse of (P + L), or of (P + U).
  void forward(Values& values) const {
    for (size_t node = 0; node < values.size(); ++node)
      values[node] = (values[node] + lower_.sum(node, values)) * inverse_[node];
  }
  void backward(Values& values) const {
    for (size_t node = values.size(); node-- > 0;)
      values[node] = (values[node] + upper_.sum(node, values)) * inverse_[node];
  }

  // (P + L)^-1 A (P + U)^-1 P, with no product by A (Eisenstat 1981).
  void apply(const Values& from, Values& to) {
    work_.resize(from.size());
    for (size_t node = from.size(); node-- > 0;)
      work_[node] = from[node] + upper_.sum(node, work_) * inverse_[node];
    for (size_t node = 0; node < from.size(); ++node)
      to[node] = from[node] + (excess_[node] * work_[node] + lower_.sum(node, to)) * inverse_[node];
    addTo(to, 1, work_);
  }

  // From the unknowns of `apply` to those of A.
  void recover(Values& values) const {
    for (size_t node = 0; node < values.size(); ++node) values[node] *= pivot_[node];
    backward(values);
  }

 private:
  // Its entries are those of A, negated.
  struct Triangle {
    std::vector<uint32_t> starts{0}, others;
    Values weights;

    [[nodiscard]] double sum(size_t node, const Values& values) const {
      double total = 0;
      for (uint32_t at = starts[node]; at < starts[node + 1]; ++at) total += weights[at] * values[others[at]];
      return total;
    }
  };

  Triangle lower_, upper_;
  Values inverse_, excess_, pivot_, work_;
};

// Reduces `residual` by that factor, unless the method breaks down first, and gives the solution so far.
Values stabilisedGradients(Factors& factors, Values residual, double reduction) {
  const Values shadow = residual;
  Values solution(residual.size()), direction = residual, image(residual.size()), second(residual.size());
  const double enough = reduction * sizeOf(residual);
  double product = dotOf(shadow, residual);
  for (int iteration = 0; iteration < 2000; ++iteration) {
    factors.apply(direction, image);
    const double length = product / dotOf(shadow, image);
    if (!std::isfinite(length)) break;
    addTo(solution, length, direction);
    addTo(residual, -length, image);
    if (sizeOf(residual) <= enough) break;
    factors.apply(residual, second);
    const double smoothing = dotOf(second, residual) / dotOf(second, second);
    if (!std::isfinite(smoothing)) break;
    addTo(solution, smoothing, residual);
    addTo(residual, -smoothing, second);
    const double before = std::exchange(product, dotOf(shadow, residual));
    const double memory = product / before * length / smoothing;
    if (sizeOf(residual) <= enough || !std::isfinite(memory)) break;
#pragma omp simd
    for (size_t row = 0; row < residual.size(); ++row)
      direction[row] = residual[row] + memory * (direction[row] - smoothing * image[row]);
  }
  return solution;
}

}  // namespace

void solveTransport(const HeatGraph& graph, double span, std::vector<double>& change) {
  const Values rates = graph.rates();
  Values leak(graph.size());
  for (const HeatGraph::Link& link : graph.links) {
    if (graph.borders[link.border] == Border::temperature) leak[link.node] += link.weight;
  }
  Factors factors(graph, span);
  const double scale = sizeOf(rates), enough = 1e-11 * scale;
  if (scale == 0) change.assign(graph.size(), 0);
  double before = __builtin_inf();
  for (int round = 0; round < 20; ++round) {
    Values residual(graph.size());
    for (size_t node = 0; node < graph.size(); ++node) {
      if (graph.role[node] != Role::free) continue;
      double rest = rates[node] - (leak[node] + graph.capacity[node] / span) * change[node];
      for (const auto& [other, weight] : graph.around(node)) rest += weight * (change[other] - change[node]);
      residual[node] = rest;
    }
    // Round-off may set a floor a little above what is sought.
    const double size = sizeOf(residual);
    if (size <= enough || (size > before / 2 && size <= 1e-7 * scale)) return;
    before = size;
    factors.forward(residual);
    Values correction = stabilisedGradients(factors, std::move(residual), 0.3 * enough / size);
    factors.recover(correction);
    addTo(change, 1, correction);
  }
  throw PoreError(
      "the temperatures did not converge. Check the properties of the fluid, or give a shorter timeStep.");
}

}  // namespace scree
