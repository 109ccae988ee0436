#pragma once

// Moves lanes in and out of a block.

#include "math/lanes.hpp"
#include "step/block.hpp"

namespace scree {
inline namespace SCREE_LANES {

inline Lanes get(const Scalars& field, int slot) { return load(field.at + slot); }
inline void put(Scalars& field, int slot, Lanes value) { store(field.at + slot, value); }

inline LaneVector get(const Vectors& field, int slot) {
  return {get(field.x, slot), get(field.y, slot), get(field.z, slot)};
}

inline void put(Vectors& field, int slot, const LaneVector& value) {
  put(field.x, slot, value.x);
  put(field.y, slot, value.y);
  put(field.z, slot, value.z);
}

}  // namespace SCREE_LANES
}  // namespace scree
