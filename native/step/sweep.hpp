#pragma once

// One thread's pass over its contacts: it fills blocks and sends them through the stages.

#include <functional>
#include <memory>

#include "bonds/crack.hpp"
#include "search/neighbours.hpp"
#include "shapes/patches.hpp"

namespace scree {

// Sees each finished block, with all its details. Border pairs are shown to both their threads.
using BlockVisitor = std::function<void(const Block&, int thread)>;

// A wall contact so deep that the sphere may pass through.
struct Breach {
  uint32_t sphereId = noBody, wall = 0;
};

// A thread's working memory.
struct Workspace {
  Block block;
  alignas(64) double history[blockSize * longestHistory]{}, filler[longestHistory]{};
  std::vector<Touch> touches;
  std::vector<int> heirs;
  Breach breach;
  std::vector<Crack> cracks;
  PairQueue queue;
};

// Fills the block up to a multiple of 8 and runs the law on it, with rolling resistance if it is on.
void respond(const Scene& scene, Workspace& workspace);

// The same for real contacts, with the ledger's losses.
void applyLaws(const Scene& scene, Workspace& workspace, bool commit, bool isVisited);

class Sweep {
 public:
  // Without `commit`, histories are left as they were: the sweep only looks ahead at the next step's forces.
  Sweep(Scene& scene, Neighbours& neighbours, Workspace& workspace, int thread, bool commit,
        const BlockVisitor& visit);

  void walls();
  void borderPairs();
  void ghostPairs();

  // `passed(body)` is told that every body before `body` has all its forces.
  void interiorPairs(const std::function<void(uint32_t)>& passed);

 private:
  void aimAhead(const PairView& list, int count);
  bool nextPairs(const PairView& list, const TouchTest& test);
  void scatteredPairs(PairList& pairs, const TouchTest& test);
  void finishBlock(const Pair* targets);
  void finishComposed();

  bool followLoneElement(const WallCandidates& near, const WallContact* last);
  void shareParameters();
  void findTouches(std::span<const WallCandidates> candidates);
  void matchTouches(std::span<const WallContact> last);
  void addWallContact(const WallContact& contact, const Vector& centre, double overlap,
                      const WallContact* last);
  void finishWallBlock();

  Scene& scene_;
  const Kernels& kernels_;
  BodyView bodies_;
  Share& pairs_;
  WallShare& walls_;
  Workspace& workspace_;
  Block& block_;
  int thread_;
  int stride_;
  bool mixesMaterials_;
  bool commit_;
  TouchTest test_;
  uint8_t* standing_ = nullptr;  // of the block's list
  uint64_t beyondReach_ = 0;
  const BlockVisitor& visit_;
};

}  // namespace scree
