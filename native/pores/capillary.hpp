#pragma once

// The sizes that decide at which capillary pressure a meniscus passes.

#include "pores/network.hpp"

namespace scree {

// Of the ball that touches the pore's four spheres or faces, up to 20 of its smallest radius (m).
double bodyRadius(const Network& network, uint32_t pore);

// The surface tension over this is the pressure at which gas passes the side that a link names (m).
double entryRadius(const Network& network, uint32_t link);

}  // namespace scree
