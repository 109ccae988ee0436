#pragma once

#include "math/vector.hpp"

namespace scree {

// A row of the log of cracks; see src/bonds/cracks.ts.
struct Crack {
  double step, time;
  double first, second, againstWall;  // as for a contact
  double mode, onJoint;               // a CrackMode of laws/part.hpp; 1 or 0
  Vector point, normal;
  double area, energy;
  double restLength;  // on a joint, along its normal
};

}  // namespace scree
