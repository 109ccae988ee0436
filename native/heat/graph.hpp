#pragma once

// Lumps of heat and the paths between them. Each free node follows
//   capacity dT/dt = source + the sum over its entries and links of weight (T_other - T).
// No weight is negative, so without sources no temperature leaves the range of the rest.

#include <span>

#include "math/parallel.hpp"
#include "measure/report.hpp"

namespace scree {

// A foreign node is another rank's, and has no entries.
enum class Role : uint8_t { free, held, foreign };

// That of a wall, or of an inlet. A given flow is shared by the weights of its links.
enum class Border : uint8_t { insulated, temperature, flow };

struct HeatGraph {
  struct Entry {
    uint32_t other;
    double weight;  // W/K
  };
  struct Link {
    uint32_t node, border;
    double weight;
  };

  // By node: J/K, K and W.
  std::vector<double> capacity, temperature, source;
  std::vector<Role> role;
  std::vector<double> pull;  // W/K: the weights that draw it to other temperatures

  std::vector<uint32_t> starts;
  Buffer<Entry> entries;

  std::vector<Link> links;  // in an order that does not depend on storage, within each node
  std::vector<Border> borders;
  std::vector<double> values;  // by border: K, or W for each W/K of weight

  int threads = 1;

  [[nodiscard]] size_t size() const { return role.size(); }
  [[nodiscard]] std::span<const Entry> around(size_t node) const {
    return {entries.data() + starts[node], entries.data() + starts[node + 1]};
  }

  // `forEach(thread, add)` calls `add(node, other, weight)` for each entry; no two threads add to one node.
  // It is called twice.
  template <class ForEach>
  void connect(const ForEach& forEach) {
    starts.assign(size() + 2, 0);
    onThreads(threads, [&](int thread) {
      forEach(thread, [&](uint32_t node, uint32_t, double) { ++starts[node + 2]; });
    });
    for (size_t node = 2; node < starts.size(); ++node) starts[node] += starts[node - 1];
    entries.reset(starts.back());
    onThreads(threads, [&](int thread) {
      forEach(thread, [&](uint32_t node, uint32_t other, double weight) {
        entries[starts[node + 1]++] = {other, weight};
      });
    });
    starts.pop_back();
  }

  // Call once the entries and links are there.
  void findPulls();

  // By node, the heat that it gains (W); 0 if it is not free.
  void findRates(std::vector<double>& rate) const;

  // `sums`: the weight of each border. `limits`: the longest stable explicit step of the nodes from `first`
  // on, up to `stable`; the lowest temperature; and the highest one negated.
  [[nodiscard]] Report survey(size_t first, double stable = __builtin_inf()) const;

  // Of a step that changes the temperatures so. Flows are those at its end if it is `implicit`, or else at
  // its start. `sums`: of capacity times the size of the change, and times its square; the flow into held
  // nodes from what holds them; and that from each border. `limits`: the last two of `survey`.
  [[nodiscard]] Report judge(std::span<const double> change, bool implicit) const;

  // What leaves these nodes for the others and for the borders (W).
  [[nodiscard]] ExactSum outflowOf(std::span<const uint32_t> nodes) const;

 private:
  [[nodiscard]] double flowOf(const Link& link, double at) const {
    return link.weight * (values[link.border] - (borders[link.border] == Border::temperature ? at : 0));
  }
};

}  // namespace scree
