#pragma once

// The broad phase: one uniform grid for each factor of two in radius, so that a large body does not
// coarsen the search for the small ones. Bodies are stored in the grid's order, finest level first,
// so a row of cells is a run of bodies. The order goes tile by tile: a tile is a column of cells along
// the slowest axis, narrow enough that a sweep still has one slab of it in the cache at the next.
//
// Cell coordinates wrap round. That gives periodic axes, and it folds a sparse scene, such as a bed
// with one stray sphere far away, into a table of bounded size. Folding only adds candidates.
// Positions here are those of Cell::along, so the grid is as skewed as the periodic cell.

#include <array>
#include <span>
#include <vector>

#include "bodies/bodies.hpp"
#include "math/bounds.hpp"
#include "step/kernels.hpp"

namespace scree {

using CellIndex = std::array<uint32_t, 3>;  // along the level's axes, fastest first

struct Level {
  Range bodies{};
  Bounds bounds;
  double largestRadius = 0;

  std::array<int, 3> axes{};
  std::array<double, 3> origin{}, cellsPerMetre{};
  CellIndex size{};

  // The number of a cell is the sum of an offset for each axis.
  std::array<std::vector<uint32_t>, 2> offsets;
  uint32_t firstCell = 0, slabCells = 0;

  [[nodiscard]] uint32_t rowOffset(uint32_t row, uint32_t slab) const {
    return firstCell + offsets[1][row] + slab * slabCells;
  }

  [[nodiscard]] CellIndex cellOf(const Vector& position) const;
};

class Grid {
 public:
  // Three cells along each axis; a row is cut where it wraps or leaves its tile.
  static constexpr int maximumRanges = 27;

  // Lays out the levels and returns the bodies in the order in which they must then be stored,
  // without those that are dropped. Radii count `reach` times.
  std::span<const uint32_t> sort(const Bodies& bodies, const Cell& cell, double reach, double margin,
                                 int threads);

  // An index for each body that `sort` needed, and that others may use until it is called again.
  Buffer<uint32_t>& scratch() { return keys_; }

  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }

  [[nodiscard]] double largestRadius() const { return levels_.empty() ? 0 : levels_.back().largestRadius; }

  // The size of the coordinates, when the bodies were sorted (m).
  [[nodiscard]] double extent() const;

  // Writes the runs of bodies in and around a cell that reach past `body`. Returns their number.
  int rangesAround(const Level& level, const CellIndex& centre, uint32_t body, Range* ranges) const;

 private:
  std::vector<Level> levels_;
  Buffer<uint32_t> cellStart_, keys_, order_;
};

}  // namespace scree
