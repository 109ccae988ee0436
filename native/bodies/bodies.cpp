#include "bodies/bodies.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "math/parallel.hpp"

namespace scree {

void setBlocked(Motion& motion, unsigned blocked) {
  motion.tag = (motion.tag & ~(uint64_t{allBlocked} << blockedShift)) | (uint64_t{blocked} << blockedShift);
  const bool pinned = (blocked & centreBlocked) == centreBlocked;
  motion.inverseMass = std::copysign(motion.inverseMass, pinned ? -1.0 : 1.0);
}

void setForceRange(Motion& motion, double force) {
  // The sum keeps its last bit while it stays within a third of the offset.
  const double powerAbove = 2 * std::bit_cast<double>(std::bit_cast<uint64_t>(force) & exponentBits);
  motion.tag = (motion.tag & ~offsetBits) | std::bit_cast<uint64_t>(3 * powerAbove);
}

size_t Bodies::append(size_t count) {
  const size_t first = size();
  if (count == 0) return first;
  indexed_ = false;
  forEachColumn(
      [&]<class Row>(const char*, Buffer<Row>& column) { std::fill_n(column.extend(count), count, Row{}); });
  return first;
}

Load& Bodies::appliedTo(size_t body) {
  provide(applied);
  return applied[body];
}

void Bodies::reorder(std::span<const uint32_t> order, int threads) {
  load.reset(order.size());
  forEachColumn([&]<class Row>(const char*, Buffer<Row>& column) {
    static_assert(sizeof(Row) <= sizeof(Load));
    auto* scratch = reinterpret_cast<std::byte*>(load.data());
    inShares(threads, order.size(), [&](size_t begin, size_t end, int) {
      for (size_t body = begin; body < end; ++body) {
        std::memcpy(scratch + body * sizeof(Row), &column[order[body]], sizeof(Row));
      }
    });
    inShares(threads, order.size(), [&](size_t begin, size_t end, int) {
      if (begin < end)
        std::memcpy(&column[begin], scratch + begin * sizeof(Row), (end - begin) * sizeof(Row));
    });
    column.resize(order.size());
  });
  indexed_ = false;
}

void Bodies::resetLoads(int threads) {
  load.reset(size() + discardRows * threads);
  inShares(threads, size(), [&](size_t begin, size_t end, int thread) {
    for (size_t body = begin; body < end; ++body) load[body] = emptyLoad(place[body], motion[body]);
    std::fill_n(&load[discardRow(thread, 0)], discardRows, Load{});
  });
}

std::span<const uint32_t> Bodies::byId() {
  if (indexed_) return {byId_.data(), byId_.size()};
  indexed_ = true;
  byId_.clear();
  for (uint32_t body = 0; body < size(); ++body) {
    if (!isDropped(motion[body])) byId_.push(body);
  }
  // A radix sort, in as many passes as the largest id needs.
  constexpr unsigned digitBits = 11, digitMask = (1U << digitBits) - 1;
  const uint32_t largest = id.empty() ? 0 : *std::max_element(id.begin(), id.end());
  Buffer<uint32_t> sorted;
  sorted.reset(byId_.size());
  for (unsigned shift = 0; shift < 32 && (largest >> shift) != 0; shift += digitBits) {
    std::vector<uint32_t> start(digitMask + 2);
    for (const uint32_t body : byId_) ++start[((id[body] >> shift) & digitMask) + 1];
    std::partial_sum(start.begin(), start.end(), start.begin());
    for (const uint32_t body : byId_) sorted[start[(id[body] >> shift) & digitMask]++] = body;
    byId_.swap(sorted);
  }
  return {byId_.data(), byId_.size()};
}

uint32_t Bodies::find(uint32_t wanted) {
  const auto order = byId();
  const auto found =
      std::partition_point(order.begin(), order.end(), [&](uint32_t body) { return id[body] < wanted; });
  return found != order.end() && id[*found] == wanted ? *found : noBody;
}

}  // namespace scree
