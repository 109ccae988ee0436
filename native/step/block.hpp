#pragma once

// Contacts are computed in blocks. Each stage (geometry, law, rolling, ledger, sums) is a short loop
// over a block, so square roots and divisions overlap, and a stage that is not used costs nothing.

#include <cstdint>
#include <type_traits>

#include "math/vector.hpp"
#include "step/composition.hpp"
#include "step/prefetch.hpp"

namespace scree {

constexpr int blockSize = 64;

// Parameters of a pair of materials under a plain law: up to three rows of four for the law, then one for
// rolling.
constexpr int plainParameterStride = 16, rollingParameters = 12;

// Its history of a contact, in rows of four: the law's, then the ledger's and rolling's if they are in use.
constexpr int ledgerRows = 4, rollingRows = 2;
constexpr int longestHistory = Composition::mostNumbers;

struct alignas(64) Scalars {
  double at[blockSize];
};

struct Vectors {
  Scalars x, y, z;

  [[nodiscard, gnu::always_inline]] Vector get(int slot) const {
    return {x.at[slot], y.at[slot], z.at[slot]};
  }

  [[gnu::always_inline]] void set(int slot, const Vector& value) {
    x.at[slot] = value.x;
    y.at[slot] = value.y;
    z.at[slot] = value.z;
  }
};

// The two bodies of a contact; against walls, the first is the wall. The indices are kept times 8,
// so that the address of a row takes no instruction of its own.
class Ends {
 public:
  static constexpr uint32_t scale = 8;

  Ends() = default;
  Ends(uint32_t first, uint32_t second) : first_(first * scale), second_(second * scale) {}

  [[nodiscard]] uint32_t first() const { return first_ / scale; }
  [[nodiscard]] uint32_t second() const { return second_ / scale; }

  template <class Row>
  [[gnu::always_inline]] Row& firstIn(Row* rows) const {
    return rowAt(rows, first_);
  }

  template <class Row>
  [[gnu::always_inline]] Row& secondIn(Row* rows) const {
    return rowAt(rows, second_);
  }

 private:
  template <class Row>
  [[gnu::always_inline]] static Row& rowAt(Row* rows, size_t scaled) {
    using Byte = std::conditional_t<std::is_const_v<Row>, const char, char>;
    return *reinterpret_cast<Row*>(reinterpret_cast<Byte*>(rows) + scaled * (sizeof(Row) / scale));
  }

  uint32_t first_ = 0, second_ = 0;
};

// For composed laws; see laws/part.hpp.
struct Extras {
  // A bit for each slot: that carries no force; whose bond has just broken, or been cut by a joint; that the
  // script has made or changed since the last step.
  uint64_t idle = 0, cracked = 0, laid = 0, edited = 0;
  Scalars status, restLength, crack, crackEnergy, crackArea;
  Scalars swelling1, swelling2, film1, film2, filmGain1, filmGain2, cap1, cap2;  // only if spheres have coats
  Scalars plasticForce, load, liquid, viscousShare, damage;                      // only when `detailed`
  Scalars swellingWork;                                                          // J, for the ledger
};

// The fields are those of the structs in laws/contact.hpp.
struct Block {
  // Slots from `count` to `padded`, the next multiple of 8, hold harmless filler.
  int count = 0, padded = 0;
  bool againstWalls = false;
  bool shaped = false;  // whether a body of each contact is no sphere
  bool detailed = false;
  bool midpoint = false;
  bool tension = false;
  double timeStep = 0;
  const Composition* composition = nullptr;  // null under a plain law

  Upcoming upcoming;

  Ends ends[blockSize];
  double* history[blockSize];
  const double* sharedParameters = nullptr;  // null when the materials differ
  const double* parameters[blockSize];

  Vectors normal, slip;
  // Under a plain law it is negative for a contact that has just opened. A composed law is given the gap,
  // negated, or minus infinity for a contact that has left its wall.
  Scalars overlap;
  Scalars radius1, radius2, effectiveRadius, effectiveMass, alpha, opening, twistRate;

  Scalars normalForce, shearStiffness, shearDamping;
  Vectors force, torque1, torque2;

  // Written only when `detailed`. `shearEnergy` includes the rolling and twisting springs.
  Scalars elasticNormalForce, normalEnergy, shearEnergy, normalStiffness, normalDamping;
  Vectors spin1, spin2;  // also for a `midpoint` law
  Vectors viscousShearForce, couple, viscousCouple;

  // Written by the ledger's stage: energy lost in the last step (J).
  Scalars frictionLoss, viscousLoss;

  // Against walls: where the force acts, at the periodic image that touches the wall.
  Vectors wallPoint;

  // Of shaped bodies. Two of them may have several contacts, and for visitors `leading` has a bit for one of
  // those.
  Vectors arm, branch;     // from centre 2 to the point, and from centre 1 to centre 2
  Vectors lever1, lever2;  // of the force on each body
  Vectors leaning;         // as in ContactPoint; only when `detailed`
  Scalars weight;
  uint64_t leading = 0;

  Extras extras;

  // From centre 1, or the wall's surface, to centre 2.
  [[nodiscard, gnu::always_inline]] Vector branchOf(int slot) const {
    return shaped ? branch.get(slot)
                  : normal.get(slot) * (radius1.at[slot] + radius2.at[slot] - overlap.at[slot]);
  }

  [[nodiscard, gnu::always_inline]] bool leads(int slot) const {
    return !shaped || ((leading >> slot) & 1U) != 0;
  }

  // Whether a slot carries no force.
  [[nodiscard, gnu::always_inline]] bool isOpen(int slot) const {
    return composition ? ((extras.idle >> slot) & 1U) != 0 : overlap.at[slot] < 0;
  }

  [[nodiscard, gnu::always_inline]] uint64_t filled() const {
    return count < blockSize ? (uint64_t{1} << count) - 1 : ~uint64_t{0};
  }
};

}  // namespace scree
