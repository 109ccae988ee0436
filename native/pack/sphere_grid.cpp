#include "pack/sphere_grid.hpp"

#include <bit>
#include <numeric>

#include "pack/random.hpp"

namespace scree {

int64_t SphereGrid::Level::indexOf(double along, int axis) const {
  return static_cast<int64_t>(std::floor(std::clamp(along * perLength[axis], -1e18, 1e18)));
}

// Cells that follow one another along z have buckets that do.
size_t SphereGrid::Level::bucketOf(Index index) const {
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t count = cells[axis];
    if (count > 0 && (index[axis] < 0 || index[axis] >= count))
      index[axis] = (index[axis] % count + count) % count;
  }
  const Vector3<uint64_t> bits{static_cast<uint64_t>(index.x), static_cast<uint64_t>(index.y),
                               static_cast<uint64_t>(index.z)};
  return (mixBits((bits.x << 32) + bits.y) + bits.z) & (buckets.size() - 1);
}

size_t SphereGrid::bucketOf(const Level& level, const Vector& centre) const {
  const Vector along = tiling_.along(centre);
  return level.bucketOf({level.indexOf(along.x, 0), level.indexOf(along.y, 1), level.indexOf(along.z, 2)});
}

// Puts the entries of each bucket side by side in memory.
void SphereGrid::sort(Level& level) const {
  const size_t count = level.sorted = level.entries.size();
  level.buckets.assign(std::bit_ceil(2 * count), none);
  std::vector<uint32_t> bucketOfEntry(count), ends(level.buckets.size());
  for (size_t entry = 0; entry < count; ++entry)
    ++ends[bucketOfEntry[entry] = static_cast<uint32_t>(bucketOf(level, level.entries[entry].centre))];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Entry> sorted;
  sorted.reserve(count + count / 4 + 1);
  sorted.resize(count);
  for (size_t entry = 0; entry < count; ++entry) {
    const uint32_t bucket = bucketOfEntry[entry], slot = --ends[bucket];
    sorted[slot] = {level.entries[entry].centre, level.entries[entry].radius, level.buckets[bucket]};
    level.buckets[bucket] = slot;
  }
  level.entries = std::move(sorted);
}

void SphereGrid::add(const Vector& centre, double radius) {
  const auto number = static_cast<size_t>(std::ilogb(largest_ / radius));
  while (levels_.size() <= number) {
    // A sphere of the level's own size then looks into two cells along each axis.
    const double width = std::ldexp(4 * largest_, -static_cast<int>(levels_.size()));
    Level& level = levels_.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      const double period = tiling_.period(axis), cells = std::clamp(std::floor(period / width), 1.0, 1e12);
      level.cells[axis] = period < infinity ? static_cast<int64_t>(cells) : 0;
      level.perLength[axis] = period < infinity ? cells / period : 1 / width;
    }
  }
  Level& level = levels_[number];
  level.largest = std::max(level.largest, radius);
  level.entries.push_back({centre, radius, none});
  if (level.entries.size() > level.sorted + level.sorted / 4) {
    sort(level);
    return;
  }
  uint32_t& head = level.buckets[bucketOf(level, centre)];
  level.entries.back().next = head;
  head = static_cast<uint32_t>(level.entries.size() - 1);
}

bool SphereGrid::overlaps(const Level& level, const Vector& centre, double radius) const {
  const auto touches = [&](const Entry& entry) {
    return tiling_.squaredDistance(entry.centre - centre) < (radius + entry.radius) * (radius + entry.radius);
  };
  const auto touchesIn = [&](size_t bucket) {
    for (uint32_t entry = level.buckets[bucket]; entry != none; entry = level.entries[entry].next) {
      if (touches(level.entries[entry])) return true;
    }
    return false;
  };
  const Vector along = tiling_.along(centre);
  const double reach = (radius + level.largest) * (1 + 1e-6);
  Index first, last, own;
  double cells = 1;
  for (int axis = 0; axis < 3; ++axis) {
    own[axis] = level.indexOf(along[axis], axis);
    first[axis] = level.indexOf(along[axis] - reach, axis);
    last[axis] = level.indexOf(along[axis] + reach, axis);
    cells *= static_cast<double>(last[axis] - first[axis] + 1);
  }
  if (cells > static_cast<double>(level.entries.size())) return std::ranges::any_of(level.entries, touches);
  // Most overlaps are found in the sphere's own cell.
  const size_t home = level.bucketOf(own);
  if (touchesIn(home)) return true;
  for (int64_t x = first.x; x <= last.x; ++x) {
    for (int64_t y = first.y; y <= last.y; ++y) {
      for (int64_t z = first.z; z <= last.z; ++z) {
        const size_t bucket = level.bucketOf({x, y, z});
        if (bucket != home && touchesIn(bucket)) return true;
      }
    }
  }
  return false;
}

bool SphereGrid::overlaps(const Vector& centre, double radius) const {
  return std::ranges::any_of(
      levels_, [&](const Level& level) { return !level.entries.empty() && overlaps(level, centre, radius); });
}

}  // namespace scree
