#include "step/sweep.hpp"

#include "step/composed_sweep.hpp"

namespace scree {

void respond(const Scene& scene, Workspace& workspace) {
  Block& block = workspace.block;
  block.padded = (block.count + 7) / 8 * 8;
  for (int slot = block.count; slot < block.padded; ++slot) {
    block.history[slot] = workspace.filler;
    block.parameters[slot] = scene.materials.parameters.data();
  }
  block.tension = scene.setup.tension;
  block.timeStep = scene.clock.lastStep();
  if (block.composition) {
    scene.setup.kernels->parts().respond(block);
    return;
  }
  scene.law().respond(block);
  if (scene.materials.rolling) scene.setup.kernels->resistRolling(block, scene.rollingOffset());
}

void applyLaws(const Scene& scene, Workspace& workspace, bool commit, bool isVisited) {
  Block& block = workspace.block;
  if (block.composition) prepareComposed(scene, block);
  respond(scene, workspace);
  // A look ahead at composed laws finds their losses too, since a bond or a neck loses all its energy in one
  // step.
  if (scene.setup.ledger && (commit || (block.composition && isVisited))) {
    scene.setup.kernels->accountLosses(block, scene.ledgerOffset());
    if (block.composition) settleLosses(scene, block);
  }
}

Sweep::Sweep(Scene& scene, Neighbours& neighbours, Workspace& workspace, int thread, bool commit,
             const BlockVisitor& visit)
    : scene_(scene),
      kernels_(*scene.setup.kernels),
      bodies_(scene.view()),
      pairs_(neighbours.pairs.shares[thread]),
      walls_(neighbours.walls.shares[thread]),
      workspace_(workspace),
      block_(workspace.block),
      thread_(thread),
      stride_(scene.historyStride()),
      mixesMaterials_(neighbours.mixesMaterials()),
      commit_(commit),
      test_(neighbours.touchTest(commit)),
      visit_(visit) {
  block_.detailed = visit || (scene.materials.rolling && !scene.materials.isComposed());
  block_.composition = scene.materials.isComposed() ? &scene.materials.composition : nullptr;
  block_.upcoming = {};
  block_.shaped = false;
  block_.midpoint = scene.law().midpoint && !block_.composition;
  block_.sharedParameters = scene.materials.count == 1 ? scene.materials.parameters.data() : nullptr;
}

// Says what to fetch while the next `count` pairs of the queue are computed.
void Sweep::aimAhead(const PairView& list, int count) {
  const PairQueue& queue = workspace_.queue;
  const bool anotherBlock = queue.tail - queue.head >= count + blockSize;
  Upcoming& upcoming = block_.upcoming;
  const size_t frontier = list.windows ? list.windows[queue.next / Window::size + 1].frontier : 0;
  const size_t reached = upcoming.next.place ? upcoming.next.place - bodies_.place : 0;
  const size_t body =
      std::clamp(reached, frontier - std::min<size_t>(frontier, 512), list.windows ? frontier + 8 : 0);
  const auto* listNext = reinterpret_cast<const char*>(list.pairs + queue.next);
  const char* listEnd = listNext + 2 * sizeof(Pair) * Window::size;
  upcoming = {.next = {bodies_.place + body, bodies_.motion + body, bodies_.load + body,
                       std::clamp(upcoming.next.list, listNext, listEnd)},
              .frontier = bodies_.place + frontier,
              .listEnd = listEnd,
              .waiting = anotherBlock ? queue.waiting + queue.head + count : nullptr,
              .history = list.history,
              .stride = static_cast<size_t>(stride_),
              .pairs = list.pairs,
              .targets = list.targets};
}

// Moves the next pairs from the queue into the block, with their geometry. False when none is left.
bool Sweep::nextPairs(const PairView& list, const TouchTest& test) {
  PairQueue& queue = workspace_.queue;
  kernels_.findTouching(bodies_, list, test, queue);
  const int count = std::min(queue.tail - queue.head, blockSize);
  if (count == 0) return false;
  block_.againstWalls = false;
  block_.count = count;
  block_.padded = (count + 7) / 8 * 8;
  const uint32_t* waiting = queue.waiting + queue.head;
  aimAhead(list, count);
  uint64_t open = kernels_.pairGeometry(bodies_, list, queue, block_);
  queue.head += count;
  // A composed law says for itself which of those have opened.
  standing_ = list.standing;
  if (block_.composition) beyondReach_ = std::exchange(open, 0);
  for (; open != 0 && commit_; open &= open - 1) list.standing[waiting[std::countr_zero(open)]] = nearestPair;
  for (int slot = 0; slot < count && !commit_; ++slot) {
    double* copy = workspace_.history + slot * stride_;
    const bool valid = list.standing[waiting[slot]] == touchingPair;
    for (int entry = 0; entry < stride_; ++entry) copy[entry] = valid ? block_.history[slot][entry] : 0;
    block_.history[slot] = copy;
  }
  const Materials& materials = scene_.materials;
  if (materials.count == 1) return true;
  const Motion* motion = bodies_.motion;
  const uint64_t first = block_.ends[0].firstIn(motion).tag;
  uint64_t differences = 0;
  for (int slot = 0; slot < count && mixesMaterials_; ++slot)
    differences |=
        (block_.ends[slot].firstIn(motion).tag ^ first) | (block_.ends[slot].secondIn(motion).tag ^ first);
  const bool isMixed = (differences & materialBits) != 0;
  for (int slot = 0; slot < (isMixed || block_.composition ? count : 1); ++slot)
    block_.parameters[slot] = materials.between(materialOf(block_.ends[slot].firstIn(motion)),
                                                materialOf(block_.ends[slot].secondIn(motion)));
  block_.sharedParameters = isMixed || block_.composition ? nullptr : block_.parameters[0];
  return true;
}

// A block whose contacts are all of one pair of materials reads its parameters once.
void Sweep::shareParameters() {
  if (scene_.materials.count == 1) return;
  const auto isAlike = [&](const double* own) { return own == block_.parameters[0]; };
  const bool shares =
      !block_.composition && std::all_of(block_.parameters, block_.parameters + block_.count, isAlike);
  block_.sharedParameters = shares ? block_.parameters[0] : nullptr;
}

// `targets` is that of a border list, or null.
void Sweep::finishBlock(const Pair* targets) {
  applyLaws(scene_, workspace_, commit_, visit_ != nullptr);
  if (commit_ && block_.composition) finishComposed();
  if (visit_) visit_(block_, thread_);
  const uint32_t* computed = workspace_.queue.waiting + workspace_.queue.head;
  for (int slot = 0; slot < block_.count && targets; ++slot) {
    const Pair target = targets[computed[slot - block_.count]];
    block_.ends[slot] = {target.first, target.second};
  }
  for (int slot = block_.count; slot < block_.padded; ++slot) {
    const uint32_t discard = scene_.bodies.discardRow(thread_, slot);
    block_.ends[slot] = {discard, discard};
  }
  kernels_.addLoads(block_, bodies_.load);
}

void Sweep::finishComposed() {
  recordComposed(scene_, pairs_, block_, workspace_.cracks);
  if (block_.againstWalls) return;
  const uint32_t* computed = workspace_.queue.waiting + workspace_.queue.head - block_.count;
  for (uint64_t open = beyondReach_ & block_.extras.idle & block_.filled(); open != 0; open &= open - 1)
    standing_[computed[std::countr_zero(open)]] = nearestPair;
}

void Sweep::scatteredPairs(PairList& pairs, const TouchTest& test) {
  const PairView list = pairs.view();
  workspace_.queue.restart();
  while (nextPairs(list, test)) finishBlock(list.targets);
}

void Sweep::borderPairs() { scatteredPairs(pairs_.border, test_); }

// This rank does not watch how far ghosts move, so it tests all their pairs.
void Sweep::ghostPairs() { scatteredPairs(pairs_.withGhosts, {commit_, nearestPair, 0}); }

void Sweep::interiorPairs(const std::function<void(uint32_t)>& passed) {
  const PairView list = pairs_.interior.view();
  PairQueue& queue = workspace_.queue;
  queue.restart();
  while (nextPairs(list, test_)) {
    finishBlock(nullptr);
    if (queue.head == queue.tail) continue;
    const Pair next = list.pairs[queue.waiting[queue.head]];
    passed(std::min(next.first, next.second));
  }
  passed(noBody);
}

}  // namespace scree
