#pragma once

// The cells of the structures, as this rank has their nodes. A node's radius holds its cells, so the nodes
// that are joined to an own one are here too. Each thread computes every cell that has a node of its own, and
// keeps its part.

#include "search/pair_lists.hpp"
#include "step/scene.hpp"
#include "structures/cell_forces.hpp"
#include "structures/star.hpp"

namespace scree {

struct Ledger;

class Webs {
 public:
  struct Link {
    const Structure* structure;
    int cell;
    std::array<uint32_t, 4> bodies;
    unsigned owned;    // a bit for each node that is this thread's
    uint32_t witness;  // one of those, and the cell's bit in its `Form::torn`
    uint64_t bit;

    // Whether this thread is the one that counts it.
    [[nodiscard]] bool counts() const { return (owned & 1U) != 0; }
  };

  // With the positions of the nodes from the first.
  using Visitor = std::function<void(const Link&, const CellResponse&, const std::array<NodeState, 4>&)>;

  void build(const Scene& scene, const PairLists& owners);

  // Adds the forces of cells and pressures to the loads. With `commit`, notes the cells that break.
  void addLoads(Scene& scene, int thread, bool commit, const Visitor& visit = nullptr);

  // Sees each intact cell in detail.
  void inspect(const Scene& scene, int thread, const Visitor& visit) const;

  // Call once no thread reads the nodes any more, and before they move.
  void tear(Scene& scene, int thread);

  // Call after they have moved.
  void account(const Scene& scene, int thread, double kick, Ledger& ledger) const;

  // With the node at the origin.
  void findStar(const Scene& scene, uint32_t body, Star& star) const;

  // Calls `visit(body)` for the nodes of a node's cells that are here.
  void forEachJoined(const Scene& scene, uint32_t body, const std::function<void(uint32_t)>& visit) const;

 private:
  // The forces on a node that do work which no spring stores, and its velocities before the step.
  struct Working {
    NodeLoad viscous;
    Vector pressure, velocity, spin;
  };

  struct alignas(64) ThreadWeb {
    std::vector<Link> links;
    std::vector<uint32_t> nodes;
    std::vector<const Link*> breaking;
    std::vector<double> released;  // J
  };

  [[nodiscard]] const std::vector<uint32_t>& bodiesOf(const Scene& scene, uint32_t body) const {
    return bodyOf_[static_cast<size_t>(scene.bodies.form[body].structure) - 1];
  }
  void addPressure(Scene& scene, uint32_t body, bool isBooked);

  std::vector<std::vector<uint32_t>> bodyOf_;  // by structure and node
  std::vector<ThreadWeb> threads_;
  std::vector<Working> working_;  // by body, with the ledger
};

}  // namespace scree
