#pragma once

// Contacts are computed in blocks. Each stage (geometry, law, rolling, ledger, sums) is a short loop
// over a block, so square roots and divisions overlap, and a stage that is not used costs nothing.

#include <cstdint>
#include <type_traits>

#include "math/vector.hpp"
#include "step/prefetch.hpp"

namespace scree {

constexpr int blockSize = 64;

// Parameters of a pair of materials: up to three rows of four for the law, then one for rolling.
constexpr int parameterStride = 16, rollingParameters = 12;

// History of a contact, in rows of four: the law's, then the ledger's and rolling's if they are in use.
constexpr int ledgerRows = 4, rollingRows = 2, maximumHistoryRows = 2 + ledgerRows + rollingRows;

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

// The fields are those of the structs in laws/contact.hpp.
struct Block {
  // Slots from `count` to `padded`, the next multiple of 8, hold harmless filler.
  int count = 0, padded = 0;
  bool againstWalls = false;
  bool detailed = false;
  bool midpoint = false;
  bool tension = false;
  double timeStep = 0;

  Upcoming upcoming;

  Ends ends[blockSize];
  double* history[blockSize];
  const double* sharedParameters = nullptr;  // null when the materials differ
  const double* parameters[blockSize];

  Vectors normal, slip;
  Scalars overlap;  // negative for a contact that has just opened: it carries no force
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
};

}  // namespace scree
