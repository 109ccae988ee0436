#pragma once

// The parts that the laws of a scene are composed of, as plain data. src/scene/parts/layout.ts lays them out.

#include <cstdint>

namespace scree {

struct Block;

// A part of laws/part.hpp, compiled for one instruction set. The counts are of numbers.
struct PartKernel {
  const char* name;
  void (*act)(const void* pairing, const void* parameters, void* history, void* response);
  int parameters, history, vectors;
};

struct PartKernels {
  void (*respond)(Block&);
  const PartKernel* parts;
  int count;
};

// On which pairs a part acts: intact bonds, joints, those that neither of these covers, or all.
enum class Scope : uint8_t { bond, joint, contact, any };

struct Stage {
  PartKernel kernel;
  Scope scope;
  int bit, parameterOffset, historyOffset;
};

// The parameters of a pair of materials start with these: a bit for each stage that acts, the friction, 1 if
// its bond takes the place of the contact, and 1 if its joints keep a bond.
enum PairParameter : uint8_t { stageBits, pairFriction, bondReplaces, jointBonds };

// A bond that is pending starts at its next step, either free of stress or from the length at which the
// spheres meet.
enum BondStatus : int8_t { pendingAsItIs = -2, pendingRelaxed, unbonded, intact, broken, jointed };

// Where every contact of a composed scene keeps these. Its history starts with the shear spring.
enum FrameEntry : uint8_t {
  frameNormal,
  frameKey = 3,  // the stage bits, plus `keyOffset`; 0 for a new contact
  frameBeyond,   // m by which the gap exceeds the reach of the search
  frameStatus,
  frameRest,  // m: the overlap at which the bond is free of stress
  frameStrength,
  frameSize
};

struct Composition {
  static constexpr int mostStages = 32, mostNumbers = 256;

  Stage stages[mostStages];  // in the order in which they act
  int stageCount = 0;        // 0 in a scene of one plain law
  int parameterStride = 0, historyStride = 0;
  int frameOffset = 0, ledgerOffset = 0, ledgerSize = 0;
  double edition = 0;    // of the joints
  double reach = 1;      // pairs act within this times the sum of their radii
  double wallReach = 1;  // and walls within this times the radius
  bool coated = false;   // whether spheres swell or carry films
  double mostSwelling = 0;
  const double* tables = nullptr;

  // A contact whose key is out of date is looked at again.
  [[nodiscard, gnu::always_inline]] double keyOffset() const { return (edition + 1) * 0x1p32; }
};

}  // namespace scree
