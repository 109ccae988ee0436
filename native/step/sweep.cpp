#include "step/sweep.hpp"

namespace scree {

void respond(const Scene& scene, Workspace& workspace) {
  Block& block = workspace.block;
  block.padded = (block.count + 7) / 8 * 8;
  for (int slot = block.count; slot < block.padded; ++slot) {
    block.history[slot] = workspace.history[blockSize];
    block.parameters[slot] = scene.materials.parameters.data();
  }
  block.tension = scene.setup.tension;
  block.timeStep = scene.clock.lastStep();
  scene.law().respond(block);
  if (scene.materials.rolling) scene.setup.kernels->resistRolling(block, scene.rollingOffset());
}

Sweep::Sweep(Scene& scene, Neighbours& neighbours, Workspace& workspace, int thread, bool commit,
             const BlockVisitor& visit)
    : scene_(scene),
      kernels_(*scene.setup.kernels),
      bodies_(neighbours.view(scene)),
      pairs_(neighbours.pairs.shares[thread]),
      walls_(neighbours.walls.shares[thread]),
      workspace_(workspace),
      block_(workspace.block),
      thread_(thread),
      stride_(scene.historyStride()),
      commit_(commit),
      visit_(visit) {
  block_.detailed = visit || scene.materials.rolling;
  block_.sharedParameters = scene.materials.count == 1 ? scene.materials.parameters.data() : nullptr;
}

// Moves the next pairs from the queue into the block, with their geometry. False when none is left.
bool Sweep::nextPairs(const PairView& list) {
  PairQueue& queue = workspace_.queue;
  kernels_.findTouching(bodies_, list, queue, commit_);
  const int count = std::min(queue.count, blockSize);
  if (count == 0) return false;
  block_.againstWalls = false;
  block_.count = count;
  block_.padded = (count + 7) / 8 * 8;
  for (int slot = 0; slot < block_.padded; ++slot) {
    const size_t index = queue.waiting[std::min(slot, count - 1)];
    block_.first[slot] = list.pairs[index].first;
    block_.second[slot] = list.pairs[index].second;
    block_.history[slot] = list.history + index * stride_;
  }
  for (int slot = 0; slot < count && !commit_; ++slot) {
    double* copy = workspace_.history[slot];
    const bool valid = list.touching[queue.waiting[slot]] != 0;
    for (int entry = 0; entry < stride_; ++entry) copy[entry] = valid ? block_.history[slot][entry] : 0;
    block_.history[slot] = copy;
  }
  queue.count -= count;
  std::copy_n(queue.waiting + count, queue.count, queue.waiting);
  // The next block's bodies are fetched while this one is computed.
  for (int slot = 0; slot < std::min(queue.count, blockSize); ++slot) {
    const Pair pair = list.pairs[queue.waiting[slot]];
    const uint32_t later = std::max(pair.first, pair.second);
    __builtin_prefetch(bodies_.motion + later);
    __builtin_prefetch(bodies_.load + later, 1);
    __builtin_prefetch(list.history + size_t{queue.waiting[slot]} * stride_, 1);
  }
  kernels_.pairGeometry(bodies_, block_);
  for (int slot = 0; slot < count && !block_.sharedParameters; ++slot) {
    block_.parameters[slot] = scene_.materials.between(materialOf(bodies_.motion[block_.first[slot]]),
                                                       materialOf(bodies_.motion[block_.second[slot]]));
  }
  return true;
}

void Sweep::finishBlock(bool border) {
  respond(scene_, workspace_);
  if (commit_ && scene_.setup.ledger) kernels_.accountLosses(block_, scene_.ledgerOffset());
  if (visit_) visit_(block_, thread_);
  const auto discard = static_cast<uint32_t>(scene_.bodies.size() + thread_);
  for (int slot = 0; slot < block_.count && border; ++slot) {
    if (!pairs_.owns(block_.first[slot])) block_.first[slot] = discard;
    if (!pairs_.owns(block_.second[slot])) block_.second[slot] = discard;
  }
  for (int slot = block_.count; slot < block_.padded; ++slot)
    block_.first[slot] = block_.second[slot] = discard;
  kernels_.addLoads(block_, bodies_.load);
}

void Sweep::borderPairs() {
  const PairView list = pairs_.border.view();
  workspace_.queue.next = workspace_.queue.count = 0;
  while (nextPairs(list)) finishBlock(true);
}

void Sweep::interiorPairs(const std::function<void(uint32_t)>& passed) {
  const PairView list = pairs_.interior.view();
  PairQueue& queue = workspace_.queue;
  queue.next = queue.count = 0;
  while (nextPairs(list)) {
    finishBlock(false);
    if (queue.count == 0) continue;
    const Pair next = list.pairs[queue.waiting[0]];
    passed(std::min(next.first, next.second));
  }
  passed(noBody);
}

}  // namespace scree
