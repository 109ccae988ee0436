#include "heat/gradients.hpp"

namespace scree {

size_t Gradients::spreadAnchors() {
  std::vector<uint32_t> reached;
  const auto reach = [&](uint32_t node) {
    if (scaled[node] != 0 || graph_.role[node] == Role::foreign) return;
    scaled[node] = 1;
    reached.push_back(node);
  };
  for (const HeatGraph::Link& link : graph_.links) {
    if (graph_.borders[link.border] == Border::temperature) reach(link.node);
  }
  for (uint32_t node = 0; node < graph_.size(); ++node) {
    if (graph_.role[node] == Role::held) reach(node);
    for (const HeatGraph::Entry& entry : graph_.around(node)) {
      if (scaled[entry.other] != 0) reach(node);
    }
  }
  for (size_t next = 0; next < reached.size();) {
    for (const HeatGraph::Entry& entry : graph_.around(reached[next++])) reach(entry.other);
  }
  return reached.size();
}

uint32_t Gradients::heatedAdrift(std::span<const uint32_t> id) const {
  uint32_t lowest = UINT32_MAX;
  for (size_t node = 0; node < graph_.size(); ++node) {
    if (graph_.role[node] == Role::free && scaled[node] == 0 && graph_.source[node] != 0)
      lowest = std::min(lowest, id[node]);
  }
  for (const HeatGraph::Link& link : graph_.links) {
    if (scaled[link.node] == 0 && graph_.values[link.border] != 0) lowest = std::min(lowest, id[link.node]);
  }
  return lowest;
}

ExactSum Gradients::start(double span, bool implicit, double relaxation) {
  const size_t count = graph_.size();
  graph_.findRates(residual_);
  change.assign(count, 0);
  if (!implicit) {
    for (size_t node = 0; node < count; ++node)
      scaled[node] = graph_.role[node] == Role::free ? span * residual_[node] / graph_.capacity[node] : 0;
    return {};
  }
  preconditioner_ = graph_.pull;
  direction_.assign(count, 0);
  product_.assign(count, 0);
  leak_.assign(count, 0);
  for (const HeatGraph::Link& link : graph_.links) {
    if (graph_.borders[link.border] == Border::temperature) leak_[link.node] += link.weight;
  }
  for (size_t node = 0; node < count; ++node) {
    leak_[node] += graph_.capacity[node] / span;
    preconditioner_[node] += graph_.capacity[node] / span;
    // Nothing sets the level of a cluster that is adrift. With this choice, every iteration keeps its heat.
    if (std::isinf(span) && scaled[node] == 0) preconditioner_[node] = graph_.capacity[node] / relaxation;
  }
  return descend(0);
}

ExactSum Gradients::turn(double memory) {
  inShares(graph_.threads, graph_.size(), [&](size_t begin, size_t end, int) {
    for (size_t node = begin; node < end; ++node) direction_[node] = scaled[node] + memory * direction_[node];
  });
  return sumOver(graph_.threads, graph_.size(), 1, [&](size_t node, ExactSum* sum) {
    if (graph_.role[node] != Role::free) return;
    double product = leak_[node] * direction_[node];
    for (const auto& [other, weight] : graph_.around(node))
      product += weight * (direction_[node] - direction_[other]);
    product_[node] = product;
    sum->add(product * direction_[node]);
  })[0];
}

ExactSum Gradients::descend(double length) {
  return sumOver(graph_.threads, graph_.size(), 1, [&](size_t node, ExactSum* sum) {
    change[node] += length * direction_[node];
    residual_[node] -= length * product_[node];
    scaled[node] = graph_.role[node] == Role::free ? residual_[node] / preconditioner_[node] : 0;
    sum->add(residual_[node] * scaled[node]);
  })[0];
}

}  // namespace scree
