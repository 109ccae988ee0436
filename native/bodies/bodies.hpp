#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>

#include "bodies/rows.hpp"
#include "math/buffer.hpp"

namespace scree {

constexpr uint32_t noBody = UINT32_MAX;

inline unsigned materialOf(const Motion& motion) { return motion.tag & materialBits; }
inline unsigned blockedOf(const Motion& motion) { return (motion.tag >> blockedShift) & allBlocked; }
inline bool isFixed(const Motion& motion) { return blockedOf(motion) == allBlocked; }
inline bool isOwn(const Motion& motion) { return (motion.tag & (ghostBit | droppedBit)) == 0; }
inline bool isShaped(const Motion& motion) { return (motion.tag & shapedBit) != 0; }
inline bool isDropped(const Motion& motion) { return (motion.tag & droppedBit) != 0; }
inline double massOf(const Motion& motion) { return 1 / std::abs(motion.inverseMass); }
inline double volumeOf(double radius) { return 4.0 / 3 * std::numbers::pi * radius * radius * radius; }
inline double inertiaOf(double mass, double radius) { return 0.4 * mass * radius * radius; }

template <class Row>
Row withoutRole(Row row) {
  if constexpr (std::is_same_v<Row, Motion>) row.tag &= ~roleBits;
  return row;
}

void setBlocked(Motion& motion, unsigned blocked);

// Sums of forces on the body are the same in any order while they stay below `force` (N).
void setForceRange(Motion& motion, double force);

// A body's Load before any contact is added.
inline Load emptyLoad(const Place& place, const Motion& motion) {
  const auto force = std::bit_cast<double>(motion.tag & offsetBits);
  const double torque =
      force * 2 * std::bit_cast<double>(std::bit_cast<uint64_t>(place.radius) & exponentBits);
  return {{force, force, force}, force, {torque, torque, torque}, torque};
}

// The bodies of one subdomain, one column for each group of fields. Their order changes at each
// rebuild of the lists; only the id names a body for good.
class Bodies {
 public:
  Buffer<Place> place;
  Buffer<Motion> motion;
  Buffer<Orientation> orientation;
  Buffer<uint32_t> id;
  Buffer<Load> applied;   // the user's forces and torques; empty until one is given
  Buffer<Load> coupled;   // those of the couplers, likewise
  Buffer<Load> immersed;  // and those of a fluid on cells
  Buffer<Wake> wake;
  Buffer<Heat> heat;      // empty unless the scene has a model of heat
  Buffer<Coat> coat;      // empty unless a law needs it
  Buffer<Origin> origin;  // empty until joints are laid
  Buffer<Form> form;      // empty until there is a shape or a fragment

  // Empty between steps, and so lent out as scratch while bodies are sorted.
  Buffer<Load> load;

  // Every column that travels with a body. Sorting, migration, checkpoints and the hash follow this list.
  template <class Visit>
  void forEachColumn(const Visit& visit) {
    visit("place", place);
    visit("motion", motion);
    visit("orientation", orientation);
    visit("id", id);
    if (!applied.empty()) visit("applied", applied);
    if (!coupled.empty()) visit("coupled", coupled);
    if (!immersed.empty()) visit("immersed", immersed);
    if (!wake.empty()) visit("wake", wake);
    if (!heat.empty()) visit("heat", heat);
    if (!coat.empty()) visit("coat", coat);
    if (!origin.empty()) visit("origin", origin);
    if (!form.empty()) visit("form", form);
  }

  [[nodiscard]] size_t size() const { return id.size(); }

  [[nodiscard]] size_t countOwn() const {
    return std::count_if(motion.begin(), motion.end(), [](const Motion& row) { return isOwn(row); });
  }

  void drop(size_t body) { motion[body].tag |= droppedBit; }

  // Adds bodies with all fields zero, and returns the index of the first.
  size_t append(size_t count);

  // Fills a column that is made on demand with zeros, if it is empty.
  template <class Row>
  void provide(Buffer<Row>& column) const {
    if (column.empty()) std::fill_n(column.extend(size()), size(), Row{});
  }

  Load& appliedTo(size_t body);

  // Body `order[k]` becomes body k, and those not named are dropped. Spoils `load`.
  void reorder(std::span<const uint32_t> order, int threads);

  void resetLoads(int threads);

  // Past the last body, each thread has a few loads to take turns at the forces that it discards.
  [[nodiscard]] uint32_t discardRow(int thread, size_t turn) const {
    return static_cast<uint32_t>(size() + discardRows * thread + turn % discardRows);
  }

  // Indices in order of id, ghosts included. A body dropped since the last change of order may be too.
  std::span<const uint32_t> byId();

  // The index of a body, or `noBody` if it is not in this subdomain.
  uint32_t find(uint32_t wanted);

 private:
  static constexpr size_t discardRows = 8;

  Buffer<uint32_t> byId_;
  bool indexed_ = false;
};

}  // namespace scree
