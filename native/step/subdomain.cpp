#include "step/subdomain.hpp"

#include <stdexcept>

#include "grains/sweep.hpp"
#include "grains/turning.hpp"
#include "heat/spheres.hpp"
#include "math/parallel.hpp"
#include "step/composed_sweep.hpp"
#include "step/edits.hpp"

namespace scree {

Workspace& Subdomain::workspace(int thread) {
  while (static_cast<int>(workspaces_.size()) <= thread) workspaces_.push_back(std::make_unique<Workspace>());
  return *workspaces_[thread];
}

Subdomain::Subdomain(const Setup& setup, const Cell& cell) : scene(setup, cell) {
  sense_ = [this](const Block& block, int thread) {
    if (account_) account_(block, thread);
    sensors.read(scene, neighbours.pairs.shares[thread], block, thread);
  };
  press_ = [this](const Block& block, int thread) {
    if (const BlockVisitor& others = sensors.readsWalls() ? sense_ : account_) others(block, thread);
    if (block.againstWalls) impulses[thread].add(scene, block);
  };
  if (!setup.ledger) return;
  account_ = [this](const Block& block, int thread) {
    ledgers_[thread].addContacts(scene, neighbours.pairs.shares[thread], block, plan_);
    if (scene.heat.friction || scene.heat.viscous)
      warmByLosses(scene, neighbours.pairs.shares[thread], block);
  };
}

int Subdomain::prepare() {
  if (lostId_ != noBody) throw std::logic_error("the state is not finite");
  for (Wall& wall : scene.walls) wall.moveTo(scene.clock.time(), scene.clock.lastStep());
  if (scene.materials.composition.coated) scene.bodies.provide(scene.bodies.coat);
  if (scene.hasShapes()) scene.bodies.provide(scene.bodies.form);
  if (scene.hasShapes() && scene.materials.followsMass.empty()) findFollowsMass(*this);
  neighbours.update(scene);
  const int threads = neighbours.threads();
  workspace(threads - 1);
  flexes_ = std::ranges::any_of(scene.walls, [](const Wall& wall) { return wall.flex != nullptr; });
  if (static_cast<int>(impulses.size()) < threads) impulses.resize(threads);
  if (scene.setup.ledger && static_cast<int>(ledgers_.size()) < threads) ledgers_.resize(threads);
  return threads;
}

void Subdomain::advance(uint64_t steps) {
  for (uint64_t done = 0; done < steps && lostId_ == noBody; ++done) {
    finishStep();
    if (sensors.readsWalls()) steer(sensors.collect(scene));
  }
}

void Subdomain::steer(const std::vector<ExactSum>& sums) {
  sensors.steer(scene, sums);
  neighbours.recordWalls(scene);
}

const BlockVisitor& Subdomain::visitorOf(bool againstWalls) const {
  if (againstWalls && flexes_) return press_;
  return (againstWalls ? sensors.readsWalls() : sensors.readsPairs()) ? sense_ : account_;
}

Sweep Subdomain::sweepOf(int thread, bool againstWalls) {
  return {scene, neighbours, *workspaces_[thread], thread, true, visitorOf(againstWalls)};
}

void Subdomain::sweepShaped(int thread) {
  const Stopwatch stopwatch;
  GrainSweep(scene, neighbours, *workspaces_[thread], thread, true, visitorOf(false)).pairs();
  GrainSweep(scene, neighbours, *workspaces_[thread], thread, true, visitorOf(true)).walls();
  const bool strains = scene.setup.ledger && plan_.cellDeforms;
  const Webs::Visitor read = [&](const Webs::Link& link, const CellResponse& response, const auto& nodes) {
    if (!link.counts()) return;
    if (sensors.readsPairs()) sensors.readCell(response, nodes, thread);
    if (strains) ledgers_[thread].addCell(scene, momentOf(response, nodes), plan_);
  };
  neighbours.grains.webs.addLoads(scene, thread, true, strains || sensors.readsPairs() ? read : nullptr);
  neighbours.balance.addWork(thread, stopwatch.seconds());
}

Integration Subdomain::integration() const {
  const Clock& clock = scene.clock;
  return {scene.gravity,
          scene.damping,
          (clock.lastStep() + clock.timeStep) / 2,
          clock.timeStep,
          &plan_.nextCell,
          plan_.cellDeforms || scene.setup.drag > 0 ? &plan_.cellIncrement : nullptr,
          scene.setup.drag};
}

void Subdomain::integrate(int thread, Movers movers) {
  const Integration step = integration();
  if (scene.setup.ledger) {
    ledgers_[thread].integrate(scene, scene.view(), step, movers, paces_[thread]);
  } else {
    scene.setup.kernels->integrate(scene.view(), step, movers, paces_[thread]);
  }
}

void Subdomain::beginStep() {
  if (lostId_ == noBody && neighbours.isValid() && !begun_ && !scene.hasShapes()) sweepInterior();
}

void Subdomain::sweepInterior() {
  const double building = neighbours.secondsBuilding();
  const int threads = prepare();
  steppingBuildSeconds += neighbours.secondsBuilding() - building;
  const Stopwatch whole;
  plan_ = scene.deformation.plan(scene.cell, scene.clock.time(), scene.clock.timeStep);
  sensors.arm(scene, threads);
  begun_ = true;
  paces_.assign(threads, {{Bounds{}.lower, Bounds{}.upper, false}});

  // Border pairs read other threads' bodies, so all of them are done before any body moves.
  const bool hasShapes = scene.hasShapes();
  GrainLists& grains = neighbours.grains;
  if (hasShapes) grains.follow(scene, threads);
  onThreads(threads, [&](int thread) {
    sweepOf(thread).borderPairs();
    if (hasShapes) sweepShaped(thread);
  });

  onThreads(threads, [&](int thread) {
    const Stopwatch stopwatch;
    const std::vector<Range>& ranges = neighbours.pairs.shares[thread].bodies;
    auto range = ranges.begin();
    uint32_t next = 0;
    // Bodies move while they are still in the cache, in runs long enough to pay for the call.
    const auto integrateBefore = [&](uint32_t limit) {
      for (; range != ranges.end(); ++range) {
        next = std::max(next, range->begin);
        const bool all = limit >= range->end;
        if (!all && limit < next + 64) return;
        const Range run{next, all ? range->end : next + (limit - next) / 8 * 8};
        integrate(thread, {run});
        next = run.end;
        if (!all) return;
      }
    };
    Ledger* ledger = scene.setup.ledger ? &ledgers_[thread] : nullptr;
    if (hasShapes) {
      grains.webs.tear(scene, thread);
      for (const Range own : ranges)
        paces_[thread].lost |= !turnGrains(scene, grains.stances, own, integration(), ledger);
    }
    sweepOf(thread, true).walls();
    sweepOf(thread).interiorPairs(std::cref(integrateBefore));
    if (hasShapes && ledger) grains.webs.account(scene, thread, integration().kick, *ledger);
    neighbours.balance.addWork(thread, stopwatch.seconds());
  });
  interiorSeconds += whole.seconds();
}

void Subdomain::finishStep() {
  if (lostId_ != noBody) return;
  if (!begun_) sweepInterior();
  begun_ = false;
  if (!neighbours.halo.imports.empty()) {
    const Stopwatch stopwatch;
    onThreads(neighbours.threads(), [&](int thread) {
      sweepOf(thread).ghostPairs();
      const std::vector<uint32_t>& deferred = neighbours.pairs.shares[thread].deferred;
      if (!deferred.empty())
        integrate(thread, {{0, static_cast<uint32_t>(deferred.size())}, deferred.data()});
    });
    ghostSeconds += stopwatch.seconds();
  }

  if (scene.materials.composition.coated) settleCoats(scene, neighbours.threads());
  scene.clock.tick();
  deform();
  velocities_ = {};
  for (const Pace& pace : paces_) {
    velocities_.include(Bounds{pace.lower, pace.upper});
    if (pace.lost) findLost();
  }
  neighbours.recordStep(scene, velocities_, plan_, growFragments());
  if (scene.cell.isTooThinFor(neighbours.largestRadius())) findLost();
}

// Brings the walls, the cell and the radii to the end of the step.
void Subdomain::deform() {
  const Frame before = scene.frame();
  for (Wall& wall : scene.walls) {
    wall.moveTo(scene.clock.time(), scene.clock.lastStep());
    wall.rest();
  }
  // The lists watch only the walls that moved when they were built.
  if (scene.deformation.finishStep(plan_, before, scene.walls, scene.clock.lastStep()))
    neighbours.invalidate();
  scene.cell = plan_.nextCell;
  scene.flow = plan_.cellGradient;
  if (plan_.growth != 0) grow();
}

// Ghosts grow too, as their owners send no radii. The density stays.
void Subdomain::grow() {
  Bodies& bodies = scene.bodies;
  const double factor = 1 + plan_.growth / (1 - plan_.growth / 2), lighter = 1 / (factor * factor * factor);
  if (scene.clock.step() % 100 == 0) setForceRanges(*this, 0);
  inShares(neighbours.threads(), bodies.size(), [&](size_t begin, size_t end, int thread) {
    for (size_t body = begin; body < end; ++body) {
      Motion& motion = bodies.motion[body];
      if (!isFixed(motion)) {
        if (scene.setup.ledger) ledgers_[thread].addGrowth(scene, body, plan_.growth);
        bodies.place[body].radius *= factor;
        motion.inverseMass *= lighter;
        if (isShaped(motion))
          bodies.form[body].momentum = bodies.form[body].momentum * (factor * factor / lighter);
      }
      bodies.load[body] = emptyLoad(bodies.place[body], motion);
    }
  });
}

// Their mass and their angular momentum stay. Returns the greatest gain.
double Subdomain::growFragments() {
  Bodies& bodies = scene.bodies;
  double most = 0;
  for (size_t body = 0; body < bodies.form.size(); ++body) {
    Form& form = bodies.form[body];
    if (form.gain == 0) continue;
    double& radius = bodies.place[body].radius;
    const double before = std::exchange(radius, std::min(radius + form.gain, form.fullRadius));
    Motion& motion = bodies.motion[body];
    most = std::max(most, form.gain);
    if (radius == form.fullRadius) form.gain = form.fullRadius = 0;
    bodies.load[body] = emptyLoad(bodies.place[body], motion);
    const double slower = before * before / (radius * radius);
    // A ghost's spin comes from its owner.
    if (!isOwn(motion) || isFixed(motion)) continue;
    motion.spin = motion.spin * slower;
    if (scene.setup.ledger)
      ledgers_[0].terms[Ledger::appliedWork].add(scene.rotationalEnergyOf(body) * (1 - 1 / slower));
  }
  return most;
}

void Subdomain::findLost() {
  const Bodies& bodies = scene.bodies;
  for (size_t body = 0; body < bodies.size(); ++body) {
    const Vector& position = bodies.place[body].position;
    bool lost = !std::isfinite(position.x + position.y + position.z + bodies.orientation[body].scalar);
    const bool tooLarge =
        isOwn(bodies.motion[body]) && scene.cell.isTooThinFor(bodies.place[body].radius * scene.reach());
    for (int axis = 0; axis < 3 && !scene.cell.skewed && isOwn(bodies.motion[body]); ++axis) {
      const double period = scene.cell.period[axis];
      lost = lost || (period < infinity && (position[axis] < 0 || position[axis] > period));
    }
    if (!(lost || tooLarge) || bodies.id[body] >= lostId_) continue;
    lostId_ = bodies.id[body];
    lostTooLarge_ = !lost;
  }
}

void Subdomain::lookAhead(const BlockVisitor& visit, const std::function<void()>& finish, bool wallsOnly) {
  const int threads = prepare();
  try {
    if (scene.hasShapes()) neighbours.grains.follow(scene, threads);
    onThreads(threads, [&](int thread) {
      if (scene.hasShapes()) {
        GrainSweep sweep(scene, neighbours, *workspaces_[thread], thread, false, visit);
        sweep.walls();
        if (!wallsOnly) sweep.pairs();
        if (!wallsOnly) neighbours.grains.webs.addLoads(scene, thread, false);
      }
      Sweep sweep(scene, neighbours, *workspaces_[thread], thread, false, visit);
      sweep.walls();
      if (wallsOnly) return;
      sweep.borderPairs();
      sweep.ghostPairs();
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

void Subdomain::addToLedger(const Ledger& ledger) { ledgers_.push_back(ledger); }

Ledger Subdomain::ledger() const {
  Ledger total;
  for (const Ledger& ledger : ledgers_) {
    for (size_t term = 0; term < Ledger::termCount; ++term) total.terms[term].add(ledger.terms[term]);
  }
  return total;
}

}  // namespace scree
