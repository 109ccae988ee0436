#pragma once

// What a sweep does for composed laws one contact at a time, before and after their vector stage.

#include <vector>

#include "bonds/crack.hpp"
#include "search/pair_lists.hpp"
#include "step/scene.hpp"

namespace scree {

// Fits the histories of contacts that are new, or whose law or joints have changed, and reads the spheres'
// coats.
void prepareComposed(const Scene& scene, Block& block);

// Moves the losses that the ledger's stage has found to their proper terms.
void settleLosses(const Scene& scene, Block& block);

// Logs the cracks of a step, and adds to the coats of the thread's own spheres.
void recordComposed(Scene& scene, const Share& share, const Block& block, std::vector<Crack>& cracks);

// After a step, gives each own sphere the swelling and the film that its contacts have left it.
void settleCoats(Scene& scene, int threads);

}  // namespace scree
