#pragma once

// Shares the bodies among threads by how long each has been taking, since contacts, walls and even the
// speed of the cores are uneven. The shares cannot change a result, so they may follow the wall clock.

#include <algorithm>
#include <chrono>
#include <numeric>
#include <vector>

namespace scree {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Source::now() - start_).count();
  }

 private:
  using Source = std::chrono::steady_clock;
  Source::time_point start_ = Source::now();
};

class Balance {
 public:
  void addWork(int thread, double seconds) { busy_[thread] += seconds; }

  // Whether threads have waited for the slowest so long that a rebuild of this cost would pay.
  [[nodiscard]] bool isWorthMending(double rebuildSeconds) const {
    const double mean = total() / static_cast<double>(busy_.size());
    const double waiting = *std::max_element(busy_.begin(), busy_.end()) - mean;
    return waiting > 0.04 * mean && waiting > 2 * rebuildSeconds;
  }

  // Where each thread's share ends, from 0 to 1. Starts the next measurement.
  std::vector<double> divide(int threads) {
    if (static_cast<int>(shares_.size()) != threads) {
      shares_.assign(threads, 1);
    } else if (*std::min_element(busy_.begin(), busy_.end()) > 0) {
      const double mean = total() / threads;
      for (int thread = 0; thread < threads; ++thread) {
        // Only most of the way, since the timings are noisy.
        shares_[thread] *= 0.25 + 0.75 * std::clamp(mean / busy_[thread], 0.5, 2.0);
      }
    }
    const double scale = threads / std::accumulate(shares_.begin(), shares_.end(), 0.0);
    for (double& share : shares_) share = std::max(share * scale, 0.2);
    busy_.assign(threads, 0);
    std::vector<double> ends(threads);
    std::partial_sum(shares_.begin(), shares_.end(), ends.begin());
    for (double& end : ends) end /= ends.back();
    return ends;
  }

 private:
  [[nodiscard]] double total() const { return std::accumulate(busy_.begin(), busy_.end(), 0.0); }

  std::vector<double> shares_, busy_;
};

}  // namespace scree
