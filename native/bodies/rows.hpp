#pragma once

// The state of a body, grouped by the loop that reads it.

#include <cstdint>

#include "math/vector.hpp"

namespace scree {

struct alignas(32) Place {
  Vector position;  // m
  double radius;    // m
};

// Velocities are half a step behind positions, and relative to the flow of a cell that deforms.
struct alignas(64) Motion {
  Vector velocity;     // m/s
  double inverseMass;  // 1/kg; negated when no force can move the body's centre
  Vector spin;         // rad/s
  uint64_t tag;
};

// The tag holds the material in bits 0-15, the blocked degrees of freedom (x y z, then rotations)
// in bits 16-21, and the leading bits of the force offset (see Load) in bits 51-63.
constexpr uint64_t materialBits = 0xFFFF;
constexpr int blockedShift = 16;
constexpr unsigned allBlocked = 63, centreBlocked = 7;
constexpr uint64_t offsetBits = 0xFFF8000000000000;

// Bit 22 marks a body that is no sphere. Its `Place::radius` is that of a sphere that holds it.
constexpr uint64_t shapedBit = 1 << 22;

// Bits 23-25 give the body's role in this subdomain, and are no part of its state. A ghost is a copy of
// another rank's body. A deferred body is near a ghost, and moves only once their contacts are in.
// A dropped body has been removed or has left, and goes at the next rebuild.
constexpr uint64_t ghostBit = 1 << 23, deferredBit = 1 << 24, droppedBit = 1 << 25;
constexpr uint64_t roleBits = ghostBit | deferredBit | droppedBit;

constexpr uint64_t exponentBits = 0x7FF0000000000000;

// A unit quaternion.
struct alignas(32) Orientation {
  Vector axis;
  double scalar;
};

// Sums of contact forces and torques that do not depend on the order of their terms (Demmel and
// Nguyen 2013). Each sum starts from an offset 1.5 * 2^k, far above any force on that body. Adding
// a term then rounds it to a multiple of the offset's last bit, whatever the sum so far. Terms get
// their own last bit set, so that none is a tie. The torque's offset is the force's, times the
// power of two above the radius.
struct alignas(64) Load {
  Vector force;  // N
  double forceOffset;
  Vector torque;  // N m
  double torqueOffset;
};

struct Heat {
  double temperature;  // K
  double sizedAt;      // K: the temperature at which it has its present radius
  double source;       // W
  double losses;       // K: those of its contacts that have yet to warm it, over its heat capacity
  double exchanged;    // J from a fluid on cells, likewise
  double booked;       // J: its heat when the ledger last counted it
  double held;         // 1 or 0
};

// For the added mass, as of the last exchange with a fluid.
struct Wake {
  Vector velocity;
  double isKnown;  // 1 or 0
  Vector force;
};

// What composed laws keep on a sphere. The last two are sums over its contacts, and zero between steps.
struct Coat {
  double swelling;  // m
  double film;      // m3 of liquid beyond what its material gives it
  double caps, gained;
};

// Where a sphere was when the joints were laid.
struct Origin {
  Vector position;
  double isKnown;  // 1 or 0
};

// What a body has that is no plain sphere.
struct Form {
  Vector momentum;          // kg m2/s: angular, in space. It is half a step behind, like the spin
  double shape, structure;  // an index plus 1, or 0
  double torn;              // of a node: a bit for each of its cells that has broken
  double fullRadius, gain;  // m: a fragment grows by the second in each step, up to the first
};

// Indices of two bodies. `first` has the lower id, so that a pair is computed alike wherever it is stored.
struct Pair {
  uint32_t first, second;
};

}  // namespace scree
