#pragma once

// The solver of a heat graph whose weights are not symmetric, as advection makes them.

#include "heat/graph.hpp"

namespace scree {

// The change of the temperatures in an implicit Euler step of `span` (s), which may be infinite. `change`
// holds a guess at first.
void solveTransport(const HeatGraph& graph, double span, std::vector<double>& change);

}  // namespace scree
