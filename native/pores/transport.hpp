#pragma once

// The solver of a heat graph whose weights are not symmetric, as advection makes them.

#include "heat/graph.hpp"

namespace scree {

// It is good until the graph's entries or links change. The matrix is A = L + D + U, and its incomplete
// factors are (P + L) P^-1 (P + U).
class Transport {
 public:
  using Values = std::vector<double>;

  explicit Transport(const HeatGraph& graph);

  // The change of the temperatures in an implicit Euler step of `span` (s), which may be infinite. `change`
  // holds a guess at first.
  void solve(double span, Values& change);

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

  void factorise(double span);
  void apply(const Values& from, Values& to);
  void reduceResidual(double reduction);

  const HeatGraph& graph_;
  Triangle lower_, upper_;
  Values mirrored_;          // each weight of `lower_` times its counterpart in `upper_`
  Values leaks_;             // by node: the weights of its links
  Values inverse_, excess_;  // 1 / P, and D - 2 P
  Values rates_, residual_, shadow_, direction_, image_, second_, solution_, work_;
};

}  // namespace scree
