#pragma once

#include <cstdint>

namespace scree {

// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
inline uint64_t mixBits(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

// Random numbers that follow from a seed, a stream and the count of those drawn before.
class Random {
 public:
  uint64_t drawn;

  Random(uint32_t seed, uint32_t stream, uint64_t before)
      : drawn(before), key_(mixBits(uint64_t{seed} << 32 | stream)) {}

  // From 0 to below 1.
  double uniform() {
    return static_cast<double>(mixBits(key_ + ++drawn * 0x9E3779B97F4A7C15) >> 11) * 0x1p-53;
  }

 private:
  uint64_t key_;
};

}  // namespace scree
