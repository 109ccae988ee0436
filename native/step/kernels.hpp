#pragma once

// The vector loops, compiled once for each instruction set. They see only plain data: a template of
// the standard library that they instantiated could be linked into code for a lesser processor.

#include <cstddef>
#include <cstdint>

#include "bodies/rows.hpp"
#include "step/block.hpp"

namespace scree {

// `first` has the lower id, so that a pair is computed alike wherever it is stored.
struct Pair {
  uint32_t first, second;
};

struct Range {
  uint32_t begin, end;
};

struct BodyView {
  Place* place;
  Motion* motion;
  Orientation* orientation;
  Load* load;
  const Load* applied;      // may be null
  const double* origin[3];  // positions when the lists were built
  Cell cell;
};

// `pairs` and `touching` are padded to a multiple of 8.
struct PairView {
  const Pair* pairs;
  uint8_t* touching;  // 1 if the pair touched in the last step; its history is valid only then
  double* history;
  uint32_t count;
  int stride;  // doubles of history for each pair
};

// Listed pairs that touch now, or did in the last step, waiting for a block.
struct PairQueue {
  static constexpr int capacity = 2 * blockSize;
  uint32_t next = 0;  // the first pair not yet looked at
  int count = 0;
  uint32_t waiting[capacity + 8];
};

struct Integration {
  Vector gravity;
  double damping;
  double kick, drift;  // s; they differ only when the time step has just changed
};

// How far bodies have moved since the lists were built.
struct Travel {
  Vector lower, upper;
  double farthestSquared;
  bool lost;  // some state is not finite, or has left the periodic cell
};

// Positions and radii in storage order, each array readable 8 entries past its end.
struct SearchView {
  const double* position[3];
  const double* radius;
  Cell cell;
  double margin;
};

enum class LawKind : uint8_t { cundallStrack, springDashpot, hertzMindlin };

struct LawKernel {
  void (*respond)(Block&);
  int historyRows;
};

struct Kernels {
  const char* name;

  // Writes the bodies after `body` in `ranges` that are within the margin of it. Returns their end.
  uint32_t* (*findNeighbours)(const SearchView&, uint32_t body, const Range* ranges, int count,
                              uint32_t* found);

  // Fills the queue. With `commit`, it records which pairs touch, and clears the history of new contacts.
  void (*findTouching)(const BodyView&, const PairView&, PairQueue&, bool commit);

  void (*pairGeometry)(const BodyView&, Block&);
  LawKernel laws[3];  // in the order of LawKind
  void (*resistRolling)(Block&, int historyOffset);
  void (*accountLosses)(Block&, int historyOffset);
  void (*addLoads)(const Block&, Load*);

  // Advances the bodies by one step and empties their loads.
  void (*integrate)(const BodyView&, const Integration&, Range, Travel&);
};

const Kernels& baselineKernels();
const Kernels& avx2Kernels();
const Kernels& avx512Kernels();

}  // namespace scree
