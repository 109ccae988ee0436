#pragma once

#include "pores/solver.hpp"

namespace scree {

// Nested dissection. Gives each unknown the number of its group; a separator's follows those of what it
// parts.
std::vector<int64_t> dissect(std::span<const Coupling> couplings, std::span<const Vector> places);

}  // namespace scree
