#include "heat/graph.hpp"

#include <limits>

namespace scree {
namespace {

constexpr double none = std::numeric_limits<double>::infinity();

}  // namespace

void HeatGraph::findPulls() {
  pull.resize(size());
  inShares(threads, size(), [&](size_t begin, size_t end, int) {
    for (size_t node = begin; node < end; ++node) {
      pull[node] = 0;
      for (const Entry& entry : around(node)) pull[node] += entry.weight;
    }
  });
  for (const Link& link : links) {
    if (borders[link.border] == Border::temperature) pull[link.node] += link.weight;
  }
}

void HeatGraph::findRates(std::vector<double>& rate) const {
  rate.resize(size());
  inShares(threads, size(), [&](size_t begin, size_t end, int) {
    for (size_t node = begin; node < end; ++node) {
      double sum = source[node];
      for (const auto& [other, weight] : around(node))
        sum += weight * (temperature[other] - temperature[node]);
      rate[node] = role[node] == Role::free ? sum : 0;
    }
  });
  for (const Link& link : links) {
    if (role[link.node] == Role::free) rate[link.node] += flowOf(link, temperature[link.node]);
  }
}

Report HeatGraph::survey(size_t first, double stable) const {
  double lowest = none, highest = -none;
  for (size_t node = 0; node < size(); ++node) {
    if (role[node] == Role::foreign) continue;
    if (role[node] == Role::free && node >= first && capacity[node] < stable * pull[node])
      stable = std::min(stable, capacity[node] / pull[node]);
    lowest = std::min(lowest, temperature[node]);
    highest = std::max(highest, temperature[node]);
  }
  std::vector<ExactSum> weights(borders.size());
  for (const Link& link : links) weights[link.border].add(link.weight);
  Report report = reportOf("sums", digitsOf(weights));
  report["limits"] = numbers({stable, lowest, -highest});
  return report;
}

Report HeatGraph::judge(std::span<const double> change, bool implicit) const {
  const auto at = [&](size_t node) {
    return implicit ? temperature[node] + change[node] : temperature[node];
  };
  std::vector<ExactSum> sums = sumOver(threads, size(), 3 + borders.size(), [&](size_t node, ExactSum* own) {
    if (role[node] == Role::free) {
      own[0].add(capacity[node] * std::abs(change[node]));
      own[1].add(capacity[node] * change[node] * change[node]);
    } else if (role[node] == Role::held) {
      own[2].add(-source[node]);
      for (const auto& [other, weight] : around(node)) own[2].add(weight * (at(node) - at(other)));
    }
  });
  for (const Link& link : links) {
    const double flow = flowOf(link, at(link.node));
    sums[3 + link.border].add(flow);
    if (role[link.node] == Role::held) sums[2].add(-flow);
  }
  double lowest = none, highest = -none;
  for (size_t node = 0; node < size(); ++node) {
    if (role[node] == Role::foreign) continue;
    lowest = std::min(lowest, temperature[node] + change[node]);
    highest = std::max(highest, temperature[node] + change[node]);
  }
  Report report = reportOf("sums", digitsOf(sums));
  report["limits"] = numbers({lowest, -highest});
  return report;
}

ExactSum HeatGraph::outflowOf(std::span<const uint32_t> nodes) const {
  std::vector<bool> chosen(size());
  for (const uint32_t node : nodes) chosen[node] = true;
  ExactSum sum;
  for (size_t node = 0; node < size(); ++node) {
    for (const auto& [other, weight] : chosen[node] ? around(node) : std::span<const Entry>())
      sum.add(weight * (temperature[node] - temperature[other]));
  }
  for (const Link& link : links) {
    if (chosen[link.node]) sum.add(-flowOf(link, temperature[link.node]));
  }
  return sum;
}

}  // namespace scree
