#pragma once

// One rank's part of the conjugate gradient method, for the change of the temperatures in an implicit Euler
// step. src/heat/conduction.ts drives it: between two calls the ranks share `scaled`, and add up the sums.
// Those are exact, and each node's entries are in order of id, so the result has the same bits on any ranks.

#include "heat/graph.hpp"

namespace scree {

class Gradients {
 public:
  std::vector<double> change;  // K
  std::vector<double> scaled;  // the residual over the preconditioner

  explicit Gradients(const HeatGraph& graph) : graph_(graph) {}

  // For a new graph.
  void reset() {
    change.assign(graph_.size(), 0);
    scaled.assign(graph_.size(), 0);
  }

  // Marks in `scaled` the nodes that have a path to a given temperature, and counts the new ones.
  size_t spreadAnchors();

  // The lowest `id` among the rest that gains heat from a source or a border, or UINT32_MAX.
  [[nodiscard]] uint32_t heatedAdrift(std::span<const uint32_t> id) const;

  // These three return the sum that the method needs next. After the first, `scaled` is the explicit change
  // if the step is not `implicit`. An infinite `span` needs the anchors, and the shortest `relaxation` time.
  ExactSum start(double span, bool implicit, double relaxation);
  ExactSum turn(double memory);
  ExactSum descend(double length);

 private:
  const HeatGraph& graph_;
  std::vector<double> residual_, direction_, product_, preconditioner_;
  std::vector<double> leak_;  // the part of the diagonal that no entry has
};

}  // namespace scree
