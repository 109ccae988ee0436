#pragma once

// Finding points in a network, and going from one network to the next.

#include <optional>

#include "pores/network.hpp"

namespace scree {

// The pore that holds a point or a periodic image of it; nothing if the point is behind a face.
std::optional<uint32_t> locate(const Network& network, const Vector& point, uint32_t start = 0);

// Whether the spheres are others now, or have moved too far among themselves: if the root mean square of the
// strain between neighbours is over `tolerance`, or any one is over ten times that.
bool isOutdated(const Network& network, const Sample& now, double tolerance);

// For each new pore, the old one that held its place among the spheres.
std::vector<uint32_t> forebears(const Network& old, const Network& fresh);

}  // namespace scree
