// A plane halves each part, and the separator is the smallest set of unknowns near it that parts the halves:
// a minimum cut. Since the places are known, that is several times as quick as METIS, and leaves less fill.

#include "pores/dissection.hpp"

#include <algorithm>
#include <numeric>

namespace scree {
namespace {

constexpr uint32_t none = UINT32_MAX, source = none - 1;

// A smaller part is left whole. A cut is sought within so many links of the plane, and in a fifth of the
// part.
constexpr size_t smallest = 300, layers = 6;

struct Graph {
  std::vector<uint32_t> starts{0}, ends;

  [[nodiscard]] uint32_t size() const { return static_cast<uint32_t>(starts.size() - 1); }
  [[nodiscard]] std::span<const uint32_t> around(uint32_t node) const {
    return {ends.data() + starts[node], ends.data() + starts[node + 1]};
  }
};

enum Side : uint8_t { lower, upper, between, elsewhere };

// The fewest nodes that part those whose `rim` is lower from those whose rim is upper, as many as there are
// paths from one to the other that share no node (Menger). State 2 n enters node n, and 2 n + 1 leaves it.
class MinimumCut {
 public:
  MinimumCut(const Graph& graph, std::span<const Side> rim)
      : graph_(graph), rim_(rim), before_(rim.size(), none) {
    while (addPaths()) continue;
  }

  [[nodiscard]] Side sideOf(size_t node) const {
    return parent_[2 * node + 1] != none ? lower : (parent_[2 * node] != none ? between : upper);
  }

 private:
  // Grows a tree from each node of the lower rim at once. Each stops at the first path that it finds.
  bool addPaths() {
    parent_.assign(2 * rim_.size(), none);
    queue_.clear();
    std::vector<bool> finished(rim_.size());
    bool added = false;
    const auto reach = [&](uint32_t state, uint32_t parent, uint32_t root) {
      if (parent_[state] != none) return;
      parent_[state] = parent;
      queue_.emplace_back(state, root);
    };
    for (uint32_t node = 0; node < graph_.size(); ++node) {
      if (rim_[node] == lower) reach(2 * node, source, node);
    }
    for (size_t next = 0; next < queue_.size();) {
      const auto [state, root] = queue_[next++];
      const uint32_t node = state / 2, before = before_[node];
      if (finished[root]) continue;
      if (state % 2 == 0) {
        if (before != source) reach(2 * (before == none ? node : before) + 1, state, root);
      } else if (rim_[node] == upper) {
        follow(state);
        added = finished[root] = true;
      } else {
        for (const uint32_t other : graph_.around(node)) reach(2 * other, state, root);
        if (before != none) reach(2 * node, state, root);
      }
    }
    return added;
  }

  void follow(uint32_t state) {
    for (; state != source; state = parent_[state]) {
      const uint32_t parent = parent_[state];
      if (state % 2 == 0)
        before_[state / 2] = parent == source ? source : (parent == state + 1 ? none : parent / 2);
    }
  }

  const Graph& graph_;
  std::span<const Side> rim_;
  std::vector<uint32_t> before_;  // by node: the one before it on its path
  std::vector<uint32_t> parent_;  // by state
  std::vector<std::pair<uint32_t, uint32_t>> queue_;
};

class Dissection {
 public:
  std::vector<int64_t> groups;

  Dissection(const Graph& graph, std::span<const Vector> places)
      : groups(graph.size()),
        graph_(graph),
        places_(places),
        side_(graph.size(), elsewhere),
        local_(graph.size(), none) {
    std::vector<uint32_t> nodes(graph.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    // The unknown of a whole face is near to all parts.
    const auto hubs = std::stable_partition(nodes.begin(), nodes.end(),
                                            [&](uint32_t node) { return graph.around(node).size() <= 8; });
    divide({nodes.begin(), hubs});
    makeGroup({hubs, nodes.end()});
  }

 private:
  void makeGroup(std::span<const uint32_t> nodes) {
    for (const uint32_t node : nodes) groups[node] = count_;
    if (!nodes.empty()) ++count_;
  }

  void divide(std::span<uint32_t> nodes) {  // NOLINT(misc-no-recursion)
    if (nodes.size() < smallest) return makeGroup(nodes);
    halve(nodes);
    separate(nodes);
    const auto partAt = [&](Side side) {
      return std::stable_partition(nodes.begin(), nodes.end(),
                                   [&](uint32_t node) { return side_[node] <= side; });
    };
    const auto separator = partAt(upper), second = partAt(lower);
    for (const uint32_t node : nodes) side_[node] = elsewhere;
    if (second == nodes.begin() || second == separator) return makeGroup(nodes);
    divide({nodes.begin(), second});
    divide({second, separator});
    makeGroup({separator, nodes.end()});
  }

  // Across the axis along which the places vary most.
  void halve(std::span<const uint32_t> nodes) {
    Vector sum, squares;
    for (const uint32_t node : nodes) {
      const Vector place = places_[node] - places_[nodes[0]];
      sum = sum + place;
      squares = squares + Vector{place.x * place.x, place.y * place.y, place.z * place.z};
    }
    const Vector mean = sum * (1 / static_cast<double>(nodes.size()));
    int axis = 0;
    for (const int other : {1, 2}) {
      if (squares[other] - sum[other] * mean[other] > squares[axis] - sum[axis] * mean[axis]) axis = other;
    }
    const double middle = places_[nodes[0]][axis] + mean[axis];
    for (const uint32_t node : nodes) side_[node] = places_[node][axis] < middle ? lower : upper;
  }

  void separate(std::span<const uint32_t> nodes) {
    std::vector<uint32_t> band;
    const auto admit = [&](uint32_t node) {
      if (side_[node] == elsewhere || local_[node] != none) return;
      local_[node] = static_cast<uint32_t>(band.size());
      band.push_back(node);
    };
    for (const uint32_t node : nodes) {
      for (const uint32_t other : graph_.around(node)) {
        if (side_[node] + side_[other] == lower + upper) admit(node);
      }
    }
    for (size_t layer = 0, next = 0; layer < layers && band.size() < nodes.size() / 5; ++layer) {
      for (const size_t end = band.size(); next < end; ++next) {
        for (const uint32_t other : graph_.around(band[next])) admit(other);
      }
    }
    Graph within;
    std::vector<Side> rim(band.size(), between);
    for (const uint32_t node : band) {
      for (const uint32_t other : graph_.around(node)) {
        if (local_[other] != none) {
          within.ends.push_back(local_[other]);
        } else if (side_[other] != elsewhere) {
          rim[local_[node]] = side_[other];
        }
      }
      within.starts.push_back(static_cast<uint32_t>(within.ends.size()));
    }
    const MinimumCut cut(within, rim);
    for (const uint32_t node : band) {
      side_[node] = cut.sideOf(local_[node]);
      local_[node] = none;
    }
  }

  const Graph& graph_;
  std::span<const Vector> places_;
  std::vector<Side> side_;
  std::vector<uint32_t> local_;  // the place in the band
  int64_t count_ = 0;
};

}  // namespace

std::vector<int64_t> dissect(std::span<const Coupling> couplings, std::span<const Vector> places) {
  Graph graph;
  graph.starts.resize(places.size() + 1);
  for (const Coupling& coupling : couplings) {
    ++graph.starts[coupling.first];
    ++graph.starts[coupling.second];
  }
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.ends.resize(2 * couplings.size());
  for (const Coupling& coupling : couplings) {
    graph.ends[--graph.starts[coupling.first]] = coupling.second;
    graph.ends[--graph.starts[coupling.second]] = coupling.first;
  }
  return Dissection(graph, places).groups;
}

}  // namespace scree
