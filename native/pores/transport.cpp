// BiCGSTAB (van der Vorst 1992), preconditioned by the incomplete LU factors that differ from the matrix only
// on its diagonal. For an M-matrix such as this one, those always exist (Meijerink and van der Vorst 1977).

#include "pores/transport.hpp"

#include "pores/sample.hpp"

namespace scree {
namespace {

using Values = Transport::Values;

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

}  // namespace

Transport::Transport(const HeatGraph& graph) : graph_(graph) {
  for (Values* column : {&leaks_, &inverse_, &excess_, &residual_, &image_, &second_, &work_})
    column->resize(graph.size());
  for (const HeatGraph::Link& link : graph.links) {
    if (graph.borders[link.border] == Border::temperature) leaks_[link.node] += link.weight;
  }
  for (uint32_t node = 0; node < graph.size(); ++node) {
    for (const auto& [other, weight] : graph.around(node)) {
      if (graph.role[node] != Role::free || graph.role[other] != Role::free) continue;
      Triangle& half = other < node ? lower_ : upper_;
      half.others.push_back(other);
      half.weights.push_back(weight);
      if (other > node) continue;
      double& product = mirrored_.emplace_back(0);
      for (uint32_t at = upper_.starts[other]; at < upper_.starts[other + 1]; ++at) {
        if (upper_.others[at] == node) product += weight * upper_.weights[at];
      }
    }
    for (Triangle* half : {&lower_, &upper_})
      half->starts.push_back(static_cast<uint32_t>(half->others.size()));
  }
}

void Transport::factorise(double span) {
  for (size_t node = 0; node < graph_.size(); ++node) {
    const double diagonal = graph_.pull[node] + graph_.capacity[node] / span;
    double pivot = diagonal;
    for (uint32_t at = lower_.starts[node]; at < lower_.starts[node + 1]; ++at)
      pivot -= mirrored_[at] * inverse_[lower_.others[at]];
    pivot = std::max(pivot, 1e-6 * diagonal);
    inverse_[node] = 1 / pivot;
    excess_[node] = diagonal - 2 * pivot;
  }
}

// (P + L)^-1 A (P + U)^-1 P, with no product by A (Eisenstat 1981).
void Transport::apply(const Values& from, Values& to) {
  for (size_t node = from.size(); node-- > 0;)
    work_[node] = from[node] + upper_.sum(node, work_) * inverse_[node];
  for (size_t node = 0; node < from.size(); ++node)
    to[node] = from[node] + (excess_[node] * work_[node] + lower_.sum(node, to)) * inverse_[node];
  addTo(to, 1, work_);
}

// By that factor, unless the method breaks down first. `solution_` is that of the matrix of `apply`.
void Transport::reduceResidual(double reduction) {
  shadow_ = direction_ = residual_;
  solution_.assign(residual_.size(), 0);
  const double enough = reduction * sizeOf(residual_);
  double product = dotOf(shadow_, residual_);
  for (int iteration = 0; iteration < 2000; ++iteration) {
    apply(direction_, image_);
    const double length = product / dotOf(shadow_, image_);
    if (!std::isfinite(length)) return;
    addTo(solution_, length, direction_);
    addTo(residual_, -length, image_);
    if (sizeOf(residual_) <= enough) return;
    apply(residual_, second_);
    const double smoothing = dotOf(second_, residual_) / dotOf(second_, second_);
    if (!std::isfinite(smoothing)) return;
    addTo(solution_, smoothing, residual_);
    addTo(residual_, -smoothing, second_);
    const double before = std::exchange(product, dotOf(shadow_, residual_));
    const double memory = product / before * length / smoothing;
    if (sizeOf(residual_) <= enough || !std::isfinite(memory)) return;
#pragma omp simd
    for (size_t row = 0; row < residual_.size(); ++row)
      direction_[row] = residual_[row] + memory * (direction_[row] - smoothing * image_[row]);
  }
}

void Transport::solve(double span, Values& change) {
  graph_.findRates(rates_);
  const size_t count = graph_.size();
  const double scale = sizeOf(rates_), enough = 1e-11 * scale;
  if (scale == 0) change.assign(count, 0);
  factorise(span);
  double before = __builtin_inf();
  for (int round = 0; round < 20; ++round) {
    for (size_t node = 0; node < count; ++node) {
      double rest = rates_[node] - (leaks_[node] + graph_.capacity[node] / span) * change[node];
      for (const auto& [other, weight] : graph_.around(node)) rest += weight * (change[other] - change[node]);
      residual_[node] = graph_.role[node] == Role::free ? rest : 0;
    }
    // Round-off may set a floor a little above what is sought.
    const double size = sizeOf(residual_);
    if (size <= enough || (size > before / 2 && size <= 1e-7 * scale)) return;
    before = size;
    for (size_t node = 0; node < count; ++node)
      residual_[node] = (residual_[node] + lower_.sum(node, residual_)) * inverse_[node];
    reduceResidual(0.3 * enough / size);
    for (size_t node = count; node-- > 0;) solution_[node] += upper_.sum(node, solution_) * inverse_[node];
    addTo(change, 1, solution_);
  }
  throw PoreError(
      "the temperatures did not converge. Check the properties of the fluid, or give a shorter timeStep.");
}

}  // namespace scree
