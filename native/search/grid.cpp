#include "search/grid.hpp"

#include <algorithm>
#include <numeric>

#include "math/parallel.hpp"

namespace scree {
namespace {

constexpr int deepestLevel = 23;

// How many times `radius` can be doubled without passing `largest`.
int depthOf(double radius, double largest) {
  const uint64_t octaves = (std::bit_cast<uint64_t>(largest) - std::bit_cast<uint64_t>(radius)) >> 52;
  return static_cast<int>(std::min<uint64_t>(octaves, deepestLevel));
}

// The bounds of the bulk of a level's bodies, from a sample, leaving out strays.
Bounds bulkBounds(const Bodies& bodies, const Cell& cell, int depth, double largest) {
  std::array<std::vector<double>, 3> samples;
  const size_t stride = bodies.size() / 4096 + 1;
  for (size_t body = 0; body < bodies.size(); body += stride) {
    if (depthOf(bodies.place[body].radius, largest) != depth) continue;
    const Vector along = cell.along(bodies.place[body].position);
    for (int axis = 0; axis < 3; ++axis) samples[axis].push_back(along[axis]);
  }
  Bounds bulk;
  if (samples[0].empty()) return bulk;
  for (int axis = 0; axis < 3; ++axis) {
    auto& values = samples[axis];
    std::sort(values.begin(), values.end());
    const size_t strays = values.size() / 20;
    const double lower = values[strays], upper = values[values.size() - 1 - strays];
    bulk.lower[axis] = lower - 0.1 * (upper - lower);
    bulk.upper[axis] = upper + 0.1 * (upper - lower);
  }
  return bulk;
}

// Cells needed along each axis, with an empty one at each open end.
Vector cellsToCover(const Bounds& bounds, const Cell& cell, double spacing) {
  Vector cells;
  for (int axis = 0; axis < 3; ++axis) {
    const double period = cell.period[axis];
    const double needed =
        period < infinity ? std::floor(period / spacing) : bounds.size()[axis] / spacing + 3;
    cells[axis] = std::floor(std::clamp(needed, 1.0, 1e9));
  }
  return cells;
}

void layOut(Level& level, const Bounds& covered, const Cell& cell, double spacing, double budget) {
  const Vector wanted = cellsToCover(covered, cell, spacing);
  // The longest axis is the slowest: neighbours stay close in memory, and threads get thick slabs.
  level.axes = {0, 1, 2};
  std::stable_sort(level.axes.begin(), level.axes.end(), [&](int a, int b) { return wanted[a] < wanted[b]; });
  Vector folded = wanted;
  while (folded.x * folded.y * folded.z > budget) {
    double& longest =
        folded.x > std::max(folded.y, folded.z) ? folded.x : (folded.y > folded.z ? folded.y : folded.z);
    longest = std::floor(0.8 * longest);
  }
  for (int rank = 0; rank < 3; ++rank) {
    const int axis = level.axes[rank];
    const double period = cell.period[axis];
    level.size[rank] = static_cast<uint32_t>(folded[axis]);
    // A period must hold a whole number of folds.
    const double cellsInPeriod = std::floor(wanted[axis] / folded[axis]) * folded[axis];
    level.cellsPerMetre[rank] = period < infinity ? cellsInPeriod / period : 1 / spacing;
    level.origin[rank] = period < infinity ? 0 : covered.lower[axis] - spacing;
  }
}

// Numbers the cells of a level, and returns how many numbers it has used.
uint32_t numberCells(Level& level) {
  constexpr uint32_t longestRow = 24, largestSlab = 288;  // cells
  const auto parts = [](uint32_t whole, uint32_t part) { return (whole + part - 1) / part; };
  const auto [length, breadth, height] = level.size;
  const uint32_t tilesAlong = parts(length, longestRow), tileLength = parts(length, tilesAlong);
  const uint32_t tilesAcross = parts(breadth, largestSlab / tileLength),
                 tileBreadth = parts(breadth, tilesAcross);
  level.slabCells = tileLength * tileBreadth;
  const uint32_t tileCells = level.slabCells * height;
  for (uint32_t cell = 0; cell < length; ++cell)
    level.offsets[0].push_back(cell / tileLength * tileCells + cell % tileLength);
  for (uint32_t row = 0; row < breadth; ++row) {
    level.offsets[1].push_back(row / tileBreadth * tilesAlong * tileCells + row % tileBreadth * tileLength);
  }
  return tilesAlong * tilesAcross * tileCells;
}

}  // namespace

CellIndex Level::cellOf(const Vector& position) const {
  const std::array<double, 3> along{position.x, position.y, position.z};
  CellIndex index;
  for (int rank = 0; rank < 3; ++rank) {
    const double cells = (along[axes[rank]] - origin[rank]) * cellsPerMetre[rank];
    if (cells >= 0 && cells < size[rank]) {
      index[rank] = static_cast<uint32_t>(cells);
    } else {
      const int64_t folded = static_cast<int64_t>(std::floor(std::clamp(cells, -1e18, 1e18))) % size[rank];
      index[rank] = static_cast<uint32_t>(folded < 0 ? folded + size[rank] : folded);
    }
  }
  return index;
}

std::span<const uint32_t> Grid::sort(const Bodies& bodies, const Cell& cell, double reach, double margin,
                                     int threads) {
  const size_t count = bodies.size();
  double largest = 0;
  for (const Place& place : bodies.place) largest = std::max(largest, place.radius);

  using Depths = std::array<Level, deepestLevel + 1>;
  std::vector<Depths> shares(threads);
  inShares(threads, count, [&](size_t begin, size_t end, int thread) {
    for (size_t body = begin; body < end; ++body) {
      if (isDropped(bodies.motion[body])) continue;
      const Place& place = bodies.place[body];
      Level& level = shares[thread][depthOf(place.radius, largest)];
      level.bounds.include(cell.along(place.position));
      level.largestRadius = std::max(level.largestRadius, place.radius * reach);
      ++level.bodies.end;
    }
  });

  levels_.clear();
  std::array<size_t, deepestLevel + 1> levelAt{};
  size_t cells = 0;
  for (int depth = deepestLevel; depth >= 0; --depth) {
    Level level;
    level.bodies.begin = level.bodies.end = levels_.empty() ? 0 : levels_.back().bodies.end;
    for (const Depths& share : shares) {
      level.bounds.include(share[depth].bounds);
      level.largestRadius = std::max(level.largestRadius, share[depth].largestRadius);
      level.bodies.end += share[depth].bodies.end;
    }
    if (level.bodies.end == level.bodies.begin) continue;
    const double spacing = (2 * level.largestRadius + margin) * (1 + 1e-6);  // room for round-off
    const double budget = 3.0 * (level.bodies.end - level.bodies.begin) + 4096;
    const Vector whole = cellsToCover(level.bounds, cell, spacing);
    const Bounds bulk =
        whole.x * whole.y * whole.z > budget ? bulkBounds(bodies, cell, depth, largest) : Bounds{};
    layOut(level, bulk.empty() ? level.bounds : bulk, cell, spacing, budget);
    level.firstCell = cells;
    cells += numberCells(level);
    levelAt[depth] = levels_.size();
    levels_.push_back(level);
  }

  keys_.reset(count);
  inShares(threads, count, [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      keys_[body] = static_cast<uint32_t>(cells);  // after all cells
      if (isDropped(bodies.motion[body])) continue;
      const Level& level = levels_[levelAt[depthOf(bodies.place[body].radius, largest)]];
      const CellIndex index = level.cellOf(cell.along(bodies.place[body].position));
      keys_[body] = level.rowOffset(index[1], index[2]) + level.offsets[0][index[0]];
    }
  });

  // A counting sort. Entry k + 1 holds the start of cell k, and moves on to the start of cell k + 1.
  cellStart_.reset(cells + 3);
  std::fill(cellStart_.begin(), cellStart_.end(), 0);
  for (const uint32_t key : keys_) ++cellStart_[size_t{key} + 2];
  std::partial_sum(cellStart_.begin(), cellStart_.end(), cellStart_.begin());
  order_.reset(count);
  for (uint32_t body = 0; body < count; ++body) order_[cellStart_[size_t{keys_[body]} + 1]++] = body;
  return {order_.data(), cellStart_[cells]};
}

double Grid::extent() const {
  double farthest = 0;
  for (const Level& level : levels_)
    farthest = std::max({farthest, length(level.bounds.lower), length(level.bounds.upper)});
  return farthest;
}

int Grid::rangesAround(const Level& level, const CellIndex& centre, uint32_t body, Range* ranges) const {
  const auto [length, breadth, height] = level.size;
  const auto before = [](uint32_t index, uint32_t size) { return index == 0 ? size - 1 : index - 1; };
  const auto after = [](uint32_t index, uint32_t size) { return index + 1 == size ? 0 : index + 1; };
  std::array<Range, 3> pieces{};  // of a row, as cell offsets
  int pieceCount = 0;
  uint32_t cell = before(centre[0], length);
  for (uint32_t cells = std::min(length, 3U); cells > 0; --cells, cell = after(cell, length)) {
    const uint32_t offset = level.offsets[0][cell];
    if (pieceCount == 0 || pieces[pieceCount - 1].end != offset) pieces[pieceCount++].begin = offset;
    pieces[pieceCount - 1].end = offset + 1;
  }
  int count = 0;
  uint32_t slab = before(centre[2], height);
  for (uint32_t slabs = std::min(height, 3U); slabs > 0; --slabs, slab = after(slab, height)) {
    uint32_t row = before(centre[1], breadth);
    for (uint32_t rows = std::min(breadth, 3U); rows > 0; --rows, row = after(row, breadth)) {
      const uint32_t* start = &cellStart_[level.rowOffset(row, slab)];
      for (int piece = 0; piece < pieceCount; ++piece) {
        const Range range{start[pieces[piece].begin], start[pieces[piece].end]};
        ranges[count] = range;
        count += static_cast<int>(range.end > std::max(range.begin, body + 1));
      }
    }
  }
  return count;
}

}  // namespace scree
