#pragma once

// A sweep reads the bodies and histories of a block in a burst, which the processor's own prefetcher
// cannot keep up with. So every loop over a block fetches a little of what later blocks will need.

#include <cstddef>
#include <cstdint>

#include "bodies/rows.hpp"

namespace scree {

// One loop's share: a body and a line of the pair list for each eight slots.
struct Lead {
  const Place* place;
  const Motion* motion;
  const Load* load;
  const char* list;

  [[gnu::always_inline]] void fetch(size_t slot) const {
    __builtin_prefetch(reinterpret_cast<const char*>(place) + slot * (sizeof(Place) / 8));
    __builtin_prefetch(reinterpret_cast<const char*>(motion) + slot * (sizeof(Motion) / 8));
    __builtin_prefetch(reinterpret_cast<const char*>(load) + slot * (sizeof(Load) / 8));
    __builtin_prefetch(list + slot * 8);
  }
};

struct Upcoming {
  Lead next{};
  const Place* frontier = nullptr;
  const char* listEnd = nullptr;

  // The pairs of the next block, if there is a whole one.
  const uint32_t* waiting = nullptr;
  const double* history = nullptr;
  size_t stride = 0;

  // For a border list, whose bodies lie all over: then `next` is the start of each column.
  const Pair *pairs = nullptr, *targets = nullptr;

  [[gnu::always_inline]] Lead takeLead() {
    const Lead lead = next;
    const size_t bodies = next.place < frontier ? 8 : 0, bytes = next.list < listEnd ? 8 * 64 : 0;
    next = {next.place + bodies, next.motion + bodies, next.load + bodies, next.list + bytes};
    return lead;
  }

  [[gnu::always_inline]] void fetchPairs(int first, int count) const {
    if (!waiting) return;
#pragma GCC unroll 8
    for (int slot = 0; slot < count; ++slot) __builtin_prefetch(history + waiting[first + slot] * stride);
    for (int slot = 0; slot < count && targets; ++slot) {
      const Pair pair = pairs[waiting[first + slot]], target = targets[waiting[first + slot]];
      __builtin_prefetch(next.place + pair.first);
      __builtin_prefetch(next.place + pair.second);
      __builtin_prefetch(next.motion + pair.first);
      __builtin_prefetch(next.motion + pair.second);
      __builtin_prefetch(next.load + (target.first < target.second ? target.first : target.second));
    }
  }
};

}  // namespace scree
