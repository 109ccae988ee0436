#include "grid/multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace scree {
namespace {

using Level = Multigrid::Level;

// Two sweeps of Jacobi's method with Chebyshev's weights, for the eigenvalues from 1/3 to 2.
constexpr float firstWeight = 0.57F, secondWeight = 1.73F;

// The matrix times `values`, for one row.
SCREE_WIDE void multiplyRow(const Level& level, Offset first, Offset length, const float* values,
                            float* product) {
  const float *x = level.conductance[0].data(), *y = level.conductance[1].data(),
              *z = level.conductance[2].data();
  const float* storage = level.storage.data();
  const Offset up = level.strides[1], out = level.strides[2];
#pragma omp simd
  for (Offset at = first; at < first + length; ++at) {
    const float own = values[at];
    product[at] = storage[at] * own + x[at] * (own - values[at - 1]) + x[at + 1] * (own - values[at + 1]) +
                  y[at] * (own - values[at - up]) + y[at + up] * (own - values[at + up]) +
                  z[at] * (own - values[at - out]) + z[at + out] * (own - values[at + out]);
  }
}

// Row by row, so that it is the same on any number of threads.
template <class Term>
double sumOver(const Level& level, const Term& ofRow) {
  std::vector<double> sums(static_cast<size_t>(level.counts[1]) * level.counts[2]);
  level.forRows(level.counts,
                [&](Offset first, Offset length, size_t row) { sums[row] = ofRow(first, length); });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

double dotOfRow(const float* a, const float* b, Offset first, Offset length) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Offset at = first; at < first + length; ++at) sum += a[at] * b[at];
  return sum;
}

// Calls `visit(coarseFirst, fineFirst, y, z)` for each fine row within each coarse one.
template <class Visit>
void forChildren(const Level& fine, const Level& coarse, const Visit& visit) {
  Padded rows = static_cast<const Padded&>(coarse);
  rows.threads = fine.threads;
  rows.forRows(coarse.counts, [&](Offset first, Offset, size_t row) {
    const int y = static_cast<int>(row % coarse.counts[1]) << fine.halved[1],
              z = static_cast<int>(row / coarse.counts[1]) << fine.halved[2];
    for (int high = z; high <= std::min(z + fine.halved[2], fine.counts[2] - 1); ++high) {
      for (int wide = y; wide <= std::min(y + fine.halved[1], fine.counts[1] - 1); ++wide)
        visit(first, fine.at(0, wide, high), wide - y, high - z);
    }
  });
}

void addRow(const Level& fine, const float* from, float* to, float factor) {
  const int count = fine.counts[0], shift = fine.halved[0];
  if (shift == 0) {
    for (int x = 0; x < count; ++x) to[x] += factor * from[x];
    return;
  }
#pragma omp simd
  for (Offset x = 0; x < count / 2; ++x) to[x] += factor * (from[2 * x] + from[2 * x + 1]);
  if (count % 2 == 1) to[count / 2] += factor * from[count - 1];
}

// A coarse face has the area of its fine ones, and twice their length where its axis is halved.
void coarsen(const Level& fine, Level& coarse) {
  for (auto* values :
       {&coarse.storage, coarse.conductance.data(), &coarse.conductance[1], &coarse.conductance[2]})
    std::fill(values->begin(), values->end(), 0.0F);
  const auto share = [&](int axis) { return fine.halved[axis] != 0 ? 0.5F : 1.0F; };
  forChildren(fine, coarse, [&](Offset to, Offset from, int y, int z) {
    addRow(fine, &fine.storage[from], &coarse.storage[to], 1);
    for (int x = 0; x <= coarse.counts[0]; ++x)
      coarse.conductance[0][to + x] +=
          share(0) * fine.conductance[0][from + std::min(x << fine.halved[0], fine.counts[0])];
    for (const auto& [axis, child] : {std::pair{1, y}, {2, z}}) {
      const float* faces = &fine.conductance[axis][from];
      if (child == 0) addRow(fine, faces, &coarse.conductance[axis][to], share(axis));
      const Offset place =
          (from / fine.strides[axis]) % (fine.counts[axis] + 2 * Padded::ghosts) - Padded::ghosts;
      if (place == fine.counts[axis] - 1)
        addRow(fine, faces + fine.strides[axis], &coarse.conductance[axis][to + coarse.strides[axis]],
               share(axis));
    }
  });
}

}  // namespace

Multigrid::Level::Level(const Place3& cells, int mostThreads) : Padded(cells, mostThreads) {
  for (Values* values :
       {conductance.data(), &conductance[1], &conductance[2], &storage, &inverse, &source, &solution, &spare})
    values->resize(size);
}

// Only the finest axes are halved, since a sweep does not smooth along the others.
Multigrid::Multigrid(const Lattice& lattice, int threads) : periodic_(lattice.periodic) {
  Place3 counts = lattice.counts;
  Vector spacing = lattice.spacing;
  for (levels_.emplace_back(counts, threads); counts != Place3{1, 1, 1};
       levels_.emplace_back(counts, threads)) {
    double finest = __builtin_inf();
    for (int axis = 0; axis < 3; ++axis) finest = counts[axis] > 1 ? std::min(finest, spacing[axis]) : finest;
    for (int axis = 0; axis < 3; ++axis) {
      if (counts[axis] == 1 || spacing[axis] > 1.5 * finest) continue;
      levels_.back().halved[axis] = 1;
      counts[axis] = (counts[axis] + 1) / 2;
      spacing[axis] *= 2;
    }
  }
  for (Values* values : {&result_, &direction_, &product_}) values->resize(levels_[0].size);
}

void Multigrid::wrap(const Level& level, Values& values) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (!periodic_[axis] || level.counts[axis] == 1) continue;
    const Offset step = level.strides[axis], period = step * level.counts[axis];
    level.forLines(axis, 0, [&](Offset first) {
      values[first - step] = values[first + period - step];
      values[first + period] = values[first];
    });
  }
}

void Multigrid::prepare() {
  for (size_t depth = 0; depth < levels_.size(); ++depth) {
    Level& level = levels_[depth];
    if (depth > 0) coarsen(levels_[depth - 1], level);
    for (int axis = 0; axis < 3; ++axis) {
      if (periodic_[axis] && level.counts[axis] == 1)
        std::fill(level.conductance[axis].begin(), level.conductance[axis].end(), 0.0F);
    }
    level.forRows(level.counts, [&](Offset first, Offset length, size_t) {
      const auto& [x, y, z] = level.conductance;
      for (Offset at = first; at < first + length; ++at) {
        const float diagonal = level.storage[at] + x[at] + x[at + 1] + y[at] + y[at + level.strides[1]] +
                               z[at] + z[at + level.strides[2]];
        level.inverse[at] = diagonal > 0 ? 1 / diagonal : 0;
      }
    });
  }
}

void Multigrid::smooth(Level& level, float weight) const {
  wrap(level, level.solution);
  level.forRows(level.counts, [&](Offset first, Offset length, size_t) {
    const float *now = level.solution.data(), *source = level.source.data(), *inverse = level.inverse.data();
    float* next = level.spare.data();
    multiplyRow(level, first, length, now, next);
#pragma omp simd
    for (Offset at = first; at < first + length; ++at)
      next[at] = now[at] + weight * inverse[at] * (source[at] - next[at]);
  });
  level.solution.swap(level.spare);
}

void Multigrid::cycle(size_t depth) {  // NOLINT(misc-no-recursion)
  Level& level = levels_[depth];
  const bool isLast = depth + 1 == levels_.size();
  level.forRows(level.counts, [&](Offset first, Offset length, size_t) {
    const float *source = level.source.data(), *inverse = level.inverse.data(),
                weight = isLast ? 1 : firstWeight;
    float* solution = level.solution.data();
#pragma omp simd
    for (Offset at = first; at < first + length; ++at) solution[at] = weight * inverse[at] * source[at];
  });
  if (isLast) return;
  smooth(level, secondWeight);
  wrap(level, level.solution);
  Level& coarse = levels_[depth + 1];
  const Offset length = level.counts[0];
  forChildren(level, coarse, [&](Offset to, Offset from, int y, int z) {
    if (y + z == 0) std::fill_n(&coarse.source[to], coarse.counts[0], 0.0F);
    multiplyRow(level, from, length, level.solution.data(), level.spare.data());
    float* rest = &level.spare[from];
    const float* source = &level.source[from];
#pragma omp simd
    for (Offset x = 0; x < length; ++x) rest[x] = source[x] - rest[x];
    addRow(level, rest, &coarse.source[to], 1);
  });
  cycle(depth + 1);
  forChildren(level, coarse, [&](Offset to, Offset from, int, int) {
    const int shift = level.halved[0];
    for (Offset x = 0; x < length; ++x) level.solution[from + x] += coarse.solution[to + (x >> shift)];
  });
  smooth(level, secondWeight);
  smooth(level, firstWeight);
}

int Multigrid::solve(double tolerance) {
  prepare();
  Level& level = finest();
  float *result = result_.data(), *direction = direction_.data(), *product = product_.data(),
        *residual = level.source.data();
  std::fill(result_.begin(), result_.end(), 0.0F);
  double size = sumOver(
      level, [&](Offset first, Offset length) { return dotOfRow(residual, residual, first, length); });
  const double enough = size * tolerance * tolerance;
  double before = 0;
  int iteration = 0;
  for (; size > enough; ++iteration) {
    if (iteration == 500) return -1;
    cycle(0);
    const float* scaled = level.solution.data();
    const double fit = sumOver(
        level, [&](Offset first, Offset length) { return dotOfRow(scaled, residual, first, length); });
    const auto memory = static_cast<float>(iteration > 0 ? fit / before : 0);
    level.forRows(level.counts, [&](Offset first, Offset length, size_t) {
#pragma omp simd
      for (Offset at = first; at < first + length; ++at) direction[at] = scaled[at] + memory * direction[at];
    });
    wrap(level, direction_);
    const double curvature = sumOver(level, [&](Offset first, Offset length) {
      multiplyRow(level, first, length, direction, product);
      return dotOfRow(direction, product, first, length);
    });
    // What is left is then round-off.
    if (!(curvature > 0 && fit > 0)) break;
    const auto step = static_cast<float>(fit / curvature);
    size = sumOver(level, [&](Offset first, Offset length) {
#pragma omp simd
      for (Offset at = first; at < first + length; ++at) {
        result[at] += step * direction[at];
        residual[at] -= step * product[at];
      }
      return dotOfRow(residual, residual, first, length);
    });
    before = fit;
  }
  wrap(level, result_);
  return iteration;
}

}  // namespace scree
