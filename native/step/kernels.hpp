#pragma once

// The vector loops, compiled once for each instruction set. They see only plain data: a template of
// the standard library that they instantiated could be linked into code for a lesser processor.

#include <cstddef>
#include <cstdint>

#include "bodies/cell.hpp"
#include "bodies/rows.hpp"
#include "step/block.hpp"

namespace scree {

struct Range {
  uint32_t begin, end;
};

struct BodyView {
  Place* place;
  Motion* motion;
  Orientation* orientation;
  Load* load;
  const Load *applied, *coupled, *immersed;  // may be null
  const Cell* cell;
  double reach;        // pairs act within this times the sum of their radii
  const Matrix* flow;  // the cell's velocity gradient in the last step; null if that was zero
};

// One byte says how a listed pair stands. Only a pair that touched in the last step has a valid history.
// Otherwise the byte is 1 plus its gap when the list was built, in units of margin / gapLevels, so that
// it needs no test until bodies have moved that far.
constexpr uint8_t touchingPair = 0, nearestPair = 1, paddingPair = 127;
constexpr int gapLevels = 124;

// What a window of the list will read: bodies up to `frontier`, which the sweep meets in order, and
// a few far ones, which end at `farEnd` in the list of far bodies.
struct Window {
  static constexpr uint32_t size = 256;  // pairs
  uint32_t frontier, farEnd;
};

// `standing` is padded to a multiple of 8. `windows` may be null; if not, it has two entries to spare.
struct PairView {
  const Pair* pairs;
  uint8_t* standing;
  double* history;
  const Pair* targets;  // in a border list, the rows of Load that take each pair's forces; else null
  const Window* windows;
  const uint32_t* farBodies;
  uint32_t count;
  int stride;  // doubles of history for each pair
};

struct TouchTest {
  bool commit;            // record which pairs touch, and clear the history of new contacts
  uint8_t farthest;       // the highest standing that may touch by now
  double levelsPerMetre;  // above 0 only while the list is new: record the gaps
};

// Listed pairs that touch now, or did in the last step, waiting for a block.
struct PairQueue {
  uint32_t next = 0;  // the first pair not yet looked at
  int head = 0, tail = 0;
  uint32_t waiting[2 * blockSize + Window::size + 8];

  void restart() { next = head = tail = 0; }
};

struct Integration {
  Vector gravity;
  double damping;
  double kick, drift;       // s; they differ only when the time step has just changed
  const Cell* cell;         // after the step
  const Matrix* increment;  // the cell moves each point by this times its position; null if it is still
  double drag;              // see Setup; it needs an increment, if only of zeros
};

// The bodies of a range that have no role, or else those that a range of `listed` names.
struct Movers {
  Range range;
  const uint32_t* listed = nullptr;
};

// The bounds of the velocities in a step.
struct Pace {
  Vector lower, upper;
  bool lost;  // some state is not finite, or has left the periodic cell
};

// Positions and radii in storage order, each array readable 8 entries past its end.
struct SearchView {
  const double* position[3];
  const double* radius;   // a ghost's is enlarged, to give its pairs the halo's margin
  const uint8_t* ghosts;  // 1 for each ghost; null if there is none
  const Cell* cell;
  double margin, ghostAllowance;
};

// A batch of bodies that are no spheres, while they are turned.
struct Turning {
  int count = 0;
  Vectors torque, momentum, spin;  // in space
  Vectors axis;                    // and `scalar`: the orientation
  Vectors diagonal, across;        // of the inverse inertia in the body's frame; the second is yz, zx, xy
  Scalars scalar, blocked;
};

enum class LawKind : uint8_t { cundallStrack, springDashpot, hertzMindlin };

struct LawKernel {
  void (*respond)(Block&);
  int historyRows;
  bool midpoint;
};

struct Kernels {
  const char* name;

  // Writes the bodies after `body` in `ranges` that are within the margin of it. Returns their end.
  uint32_t* (*findNeighbours)(const SearchView&, uint32_t body, const Range* ranges, int count,
                              uint32_t* found);

  // Tops the queue up to two blocks, while the list lasts.
  void (*findTouching)(const BodyView&, const PairView&, const TouchTest&, PairQueue&);

  // Fills the block from the head of the queue, which it does not move. Returns a bit for each pair out of
  // reach.
  uint64_t (*pairGeometry)(const BodyView&, const PairView&, const PairQueue&, Block&);

  LawKernel laws[3];  // in the order of LawKind
  const PartKernels& (*parts)();
  void (*resistRolling)(Block&, int historyOffset);
  void (*accountLosses)(Block&, int historyOffset);
  void (*addLoads)(Block&, Load*);

  // Advances the bodies by one step and empties their loads.
  void (*integrate)(const BodyView&, const Integration&, Movers, Pace&);

  // See step/grain_stages.hpp.
  void (*leverKinematics)(const BodyView&, Block&);
  void (*leverLoads)(Block&);
  void (*kickTurning)(Turning&, const Integration&);
  void (*driftTurning)(Turning&, const Integration&);
};

const Kernels& baselineKernels();
const Kernels& avx2Kernels();
const Kernels& avx512Kernels();

const PartKernels& baselineParts();
const PartKernels& avx2Parts();
const PartKernels& avx512Parts();

}  // namespace scree
