#pragma once

// Volumes, as sums of the exact lengths that parallel rays have inside a region.

#include "regions/survey.hpp"

namespace scree {

// Of a region with finite bounds (m3).
double volumeOf(const Region& region);

// The share of a sphere's volume that is inside, from 0 to 1.
double shareInside(Survey& survey, const Vector& centre, double radius);

}  // namespace scree
