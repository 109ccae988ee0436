#pragma once

// The pores for output.

#include "measure/report.hpp"
#include "pores/flow.hpp"

namespace scree {

// `points`, `connectivity`, `offsets` and `types` of VTK: a tetrahedron for an inner pore, a wedge for one on
// a face, and a hexahedron for one in an edge or a corner.
Report poreCells(const Network& network);

// The mean velocity of the fluid in each pore, relative to the solid (m/s).
Buffer<double> poreVelocities(const Flow& flow);

}  // namespace scree
