#include "step/subdomain.hpp"

#include <numeric>
#include <stdexcept>

#include "math/parallel.hpp"

namespace scree {

Workspace& Subdomain::workspace(int thread) {
  while (static_cast<int>(workspaces_.size()) <= thread) workspaces_.push_back(std::make_unique<Workspace>());
  return *workspaces_[thread];
}

void Subdomain::settle() {
  if (removed_.empty()) return;
  std::vector<uint32_t> kept(scene.bodies.size());
  std::iota(kept.begin(), kept.end(), 0);
  for (const uint32_t body : removed_) kept[body] = noBody;
  std::erase(kept, noBody);
  removed_.clear();
  neighbours.reorder(scene, kept);
}

int Subdomain::prepare() {
  if (lostId_ != noBody) throw std::logic_error("the state is not finite");
  settle();
  for (Wall& wall : scene.walls) wall.moveTo(scene.clock.time(), scene.clock.lastStep());
  neighbours.update(scene);
  const int threads = neighbours.threads();
  workspace(threads - 1);
  if (scene.setup.ledger && static_cast<int>(ledgers_.size()) < threads) ledgers_.resize(threads);
  return threads;
}

void Subdomain::advance(uint64_t steps) {
  if (steps > 0) prepare();
  for (uint64_t done = 0; done < steps && lostId_ == noBody; ++done) step();
}

void Subdomain::step() {
  neighbours.update(scene);
  const int threads = neighbours.threads();
  const Clock& clock = scene.clock;
  const Integration integration{scene.gravity, scene.damping, (clock.lastStep() + clock.timeStep) / 2,
                                clock.timeStep};
  const BodyView bodies = scene.view();
  BlockVisitor account;
  if (scene.setup.ledger) {
    account = [&](const Block& block, int thread) {
      ledgers_[thread].addContacts(scene, neighbours.pairs.shares[thread], block);
    };
  }
  const auto sweepOf = [&](int thread) {
    return Sweep(scene, neighbours, *workspaces_[thread], thread, true, account);
  };

  // Border pairs read other threads' bodies, so all of them are done before any body moves.
  onThreads(threads, [&](int thread) { sweepOf(thread).borderPairs(); });

  paces_.resize(threads);
  onThreads(threads, [&](int thread) {
    const Stopwatch stopwatch;
    const std::vector<Range>& ranges = neighbours.pairs.shares[thread].bodies;
    Pace pace = {Bounds{}.lower, Bounds{}.upper, false};
    auto range = ranges.begin();
    uint32_t next = 0;
    // Bodies move while they are still in the cache, in runs long enough to pay for the call.
    const auto integrateBefore = [&](uint32_t limit) {
      for (; range != ranges.end(); ++range) {
        next = std::max(next, range->begin);
        const bool whole = limit >= range->end;
        if (!whole && limit < next + 64) return;
        const Range run{next, whole ? range->end : next + (limit - next) / 8 * 8};
        if (scene.setup.ledger) {
          ledgers_[thread].integrate(scene, bodies, integration, run, pace);
        } else {
          scene.setup.kernels->integrate(bodies, integration, run, pace);
        }
        next = run.end;
        if (!whole) return;
      }
    };
    Sweep sweep = sweepOf(thread);
    sweep.walls();
    sweep.interiorPairs(std::cref(integrateBefore));
    paces_[thread] = pace;
    neighbours.balance.addWork(thread, stopwatch.seconds());
  });

  scene.clock.tick();
  for (Wall& wall : scene.walls) wall.moveTo(clock.time(), clock.lastStep());
  Bounds velocities;
  for (const Pace& pace : paces_) {
    velocities.include(Bounds{pace.lower, pace.upper});
    if (pace.lost) findLost();
  }
  neighbours.recordStep(scene, velocities);
}

void Subdomain::findLost() {
  const Bodies& bodies = scene.bodies;
  for (size_t body = 0; body < bodies.size(); ++body) {
    const Vector& position = bodies.place[body].position;
    bool lost = !std::isfinite(position.x + position.y + position.z + bodies.orientation[body].scalar);
    for (int axis = 0; axis < 3; ++axis) {
      const double period = scene.setup.cell.period[axis];
      lost = lost || (period < infinity && (position[axis] < 0 || position[axis] > period));
    }
    if (lost) lostId_ = std::min(lostId_, bodies.id[body]);
  }
}

void Subdomain::lookAhead(const BlockVisitor& visit, const std::function<void()>& finish, bool wallsOnly) {
  const int threads = prepare();
  try {
    onThreads(threads, [&](int thread) {
      Sweep sweep(scene, neighbours, *workspaces_[thread], thread, false, visit);
      sweep.walls();
      if (wallsOnly) return;
      sweep.borderPairs();
      sweep.interiorPairs([](uint32_t) {});
    });
    if (finish) finish();
  } catch (...) {
    scene.bodies.resetLoads(threads);
    throw;
  }
  scene.bodies.resetLoads(threads);
}

Breach Subdomain::takeBreach() {
  Breach found;
  for (const auto& workspace : workspaces_) {
    if (workspace->breach.sphereId < found.sphereId) found = workspace->breach;
    workspace->breach = {};
  }
  return found;
}

Ledger Subdomain::ledger() const {
  Ledger total;
  for (const Ledger& ledger : ledgers_) {
    for (size_t term = 0; term < Ledger::termCount; ++term) total.terms[term].add(ledger.terms[term]);
  }
  return total;
}

}  // namespace scree
