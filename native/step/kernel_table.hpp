#pragma once

// Included once for each instruction set, with that set's compiler flags.

#include "laws/cundall_strack.hpp"
#include "laws/hertz_mindlin.hpp"
#include "laws/spring_dashpot.hpp"
#include "search/search_stages.hpp"
#include "step/grain_stages.hpp"
#include "step/law_stages.hpp"
#include "step/leapfrog.hpp"
#include "step/pair_stages.hpp"

namespace scree {
inline namespace SCREE_LANES {

template <class Law>
constexpr LawKernel lawKernel() {
  return {lawStage<Law>, Law::historyRows, Law::midpoint};
}

constexpr Kernels kernelTable(const char* name, const PartKernels& (*parts)()) {
  return {.name = name,
          .findNeighbours = findNeighbours,
          .findTouching = findTouching,
          .pairGeometry = pairGeometry,
          .laws = {lawKernel<CundallStrack>(), lawKernel<SpringDashpot>(), lawKernel<HertzMindlin>()},
          .parts = parts,
          .resistRolling = rollingStage,
          .accountLosses = ledgerStage,
          .addLoads = addLoads,
          .integrate = integrate,
          .leverKinematics = leverKinematics,
          .leverLoads = leverLoads,
          .kickTurning = kickTurning,
          .driftTurning = driftTurning};
}

}  // namespace SCREE_LANES
}  // namespace scree
