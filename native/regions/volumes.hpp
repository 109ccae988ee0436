#pragma once

// Volumes, as sums of the exact lengths that parallel rays have inside a region.

#include "regions/survey.hpp"

namespace scree {

// Of a region with finite bounds (m3).
double volumeOf(const Region& region);

// The share of a sphere's volume that is inside, from 0 to 1.
double shareInside(Survey& survey, const Vector& centre, double radius);

// The share of a region's volume that is in a sphere which is wider than the region's bounds. None if the
// region is too thin to tell.
std::optional<double> shareCovered(Survey& survey, const Bounds& bounds, const Vector& centre, double radius);

}  // namespace scree
