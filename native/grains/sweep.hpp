#pragma once

// One thread's pass over the contacts of bodies that are no spheres. They go through the same blocks and laws
// as those of spheres. Each is computed at full strength, and then scaled by its weight.

#include "grains/finder.hpp"
#include "step/sweep.hpp"

namespace scree {

class GrainSweep {
 public:
  // As for Sweep. The stances must be up to date, and no body may move until all threads are done.
  GrainSweep(Scene& scene, Neighbours& neighbours, Workspace& workspace, int thread, bool commit,
             const BlockVisitor& visit);

  void pairs() { sweep(share_.between, false); }
  void walls() { sweep(share_.againstWalls, true); }

 private:
  // What a slot needs after the law.
  struct Slot {
    const GrainPair* pair;
    ptrdiff_t row;  // in the list's `next`, or -1 for a contact that has opened
  };

  // One with a node, whose motion the kernel does not know.
  struct FlexibleSlot {
    int slot;
    std::array<Side, 2> sides;
    double massShare;
  };

  void sweep(GrainList& list, bool againstWalls);
  void addContacts(const GrainPair& pair, std::span<const double> last);
  [[nodiscard]] double shareOfMass(const GrainPair& pair) const;
  [[nodiscard]] std::array<Side, 2> sidesOf(const GrainPair& pair, const FoundContact& contact) const;
  [[nodiscard]] bool isOld(const GrainPair& pair, const FoundContact& contact) const;
  void moveSlot(int slot, const std::array<Side, 2>& sides, double massShare);
  int fillSlot(const GrainPair& pair, const FoundContact& contact, double massShare);
  void inherit(const GrainPair& pair, const FoundContact& contact, std::span<const double> last,
               size_t& cursor, double* history);
  void applyWeights();
  void finishBlock();

  Scene& scene_;
  GrainLists& lists_;
  GrainShare& share_;
  Workspace& workspace_;
  Block& block_;
  GrainFinder finder_;
  GrainList* list_ = nullptr;
  int thread_, stride_;
  bool commit_;
  const BlockVisitor& visit_;
  std::array<Slot, blockSize> slots_{};
  std::vector<FlexibleSlot> flexible_;
  std::vector<uint8_t> claimed_;  // with the ledger: which of the last contacts go on
  const GrainPair* counted_ = nullptr;
};

}  // namespace scree
