#pragma once

// One rank's part of a simulation, and its step.

#include <memory>
#include <optional>

#include "step/ledger.hpp"
#include "step/sweep.hpp"

namespace scree {

class Subdomain {
 public:
  Scene scene;
  Neighbours neighbours;

  explicit Subdomain(const Setup& setup) : scene(setup) {}

  // Stops early, for good, after a step that leaves some body's state non-finite.
  void advance(uint64_t steps);

  // The lowest id of such a body, or `noBody`.
  [[nodiscard]] uint32_t lostId() const { return lostId_; }

  // The last breach since the previous call.
  Breach takeBreach();

  // Takes the body out before the next step or look; until then, indices stay as they are.
  void remove(uint32_t body) { removed_.push_back(body); }

  // Carries out removals.
  void settle();

  // Brings lists and walls up to date. Returns the number of threads that visitors will see.
  int prepare();

  // Computes the forces that the next step will apply and changes nothing. `visit` sees each block;
  // then `finish` may read the bodies' loads.
  void lookAhead(const BlockVisitor& visit, const std::function<void()>& finish, bool wallsOnly = false);

  [[nodiscard]] Ledger ledger() const;

  Workspace& workspace(int thread);

 private:
  void step();
  void findLost();

  std::vector<std::unique_ptr<Workspace>> workspaces_;
  std::vector<Ledger> ledgers_;
  std::vector<Pace> paces_;
  std::vector<uint32_t> removed_;
  uint32_t lostId_ = noBody;
};

}  // namespace scree
