#pragma once

// One rank's part of a simulation, and its step.

#include <memory>

#include "control/sensors.hpp"
#include "step/ledger.hpp"
#include "step/nodal_impulses.hpp"
#include "step/sweep.hpp"

namespace scree {

class Subdomain {
 public:
  Scene scene;
  Neighbours neighbours;
  Sensors sensors;
  std::vector<Crack> cracks;  // but for those that are still in the workspaces

  Subdomain(const Setup& setup, const Cell& cell);
  Subdomain(const Subdomain&) = delete;
  Subdomain& operator=(const Subdomain&) = delete;

  // For a rank that is alone. Stops early, for good, after a step that leaves some body's state non-finite,
  // or the cell too thin for it.
  void advance(uint64_t steps);

  // A step in two halves. The first needs no ghost, and so can run while their states are on the way;
  // it does nothing if the lists must be rebuilt, or if there are shapes. The second does whatever is left.
  void beginStep();
  void finishStep();

  // After a step that read the sensors, with their sums over all ranks.
  void steer(const std::vector<ExactSum>& sums);

  // The bounds of the own spheres' velocities in the last step.
  [[nodiscard]] const Bounds& velocities() const { return velocities_; }

  std::vector<NodalImpulses> impulses;  // by thread

  // Time spent on the two halves (s).
  double interiorSeconds = 0, ghostSeconds = 0;
  double steppingBuildSeconds = 0;  // the part of building lists that fell within steps

  // The lowest id of such a body, or `noBody`.
  [[nodiscard]] uint32_t lostId() const { return lostId_; }
  [[nodiscard]] bool isLostTooLarge() const { return lostTooLarge_; }

  // The last breach since the previous call.
  Breach takeBreach();

  // Brings lists and walls up to date. Returns the number of threads that visitors will see.
  int prepare();

  // Computes the forces that the next step will apply and changes nothing. `visit` sees each block;
  // then `finish` may read the bodies' loads.
  void lookAhead(const BlockVisitor& visit, const std::function<void()>& finish, bool wallsOnly = false);

  [[nodiscard]] Ledger ledger() const;

  void addToLedger(const Ledger& ledger);

  Workspace& workspace(int thread);
  [[nodiscard]] int workspaceCount() const { return static_cast<int>(workspaces_.size()); }

 private:
  struct alignas(64) ThreadPace : Pace {};

  void sweepInterior();
  Sweep sweepOf(int thread, bool againstWalls = false);
  void deform();
  void grow();
  double growFragments();
  void sweepShaped(int thread);
  [[nodiscard]] const BlockVisitor& visitorOf(bool againstWalls) const;
  [[nodiscard]] Integration integration() const;
  void integrate(int thread, Movers movers);
  void findLost();

  std::vector<std::unique_ptr<Workspace>> workspaces_;
  std::vector<Ledger> ledgers_;
  std::vector<ThreadPace> paces_;
  BlockVisitor account_, sense_, press_;
  bool flexes_ = false;
  StepPlan plan_;
  Bounds velocities_;
  bool begun_ = false, lostTooLarge_ = false;
  uint32_t lostId_ = noBody;
};

}  // namespace scree
