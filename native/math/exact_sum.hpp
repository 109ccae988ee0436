#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "math/parallel.hpp"

namespace scree {

// A sum of doubles without rounding, and so the same in any order: a fixed-point number that spans
// the whole range of a double (a Kulisch accumulator). Digit k weighs 2^(32 k - 1074).
class ExactSum {
 public:
  static constexpr int digitCount = 67;

  void add(double term) {
    const auto bits = std::bit_cast<uint64_t>(term);
    const auto exponent = static_cast<unsigned>((bits >> 52) & 0x7FF);
    if (exponent == 0x7FF) {
      ++nonFinite_;
      return;
    }
    const uint64_t fraction = bits & ((uint64_t{1} << 52) - 1);
    const uint64_t mantissa = exponent ? fraction | (uint64_t{1} << 52) : fraction;
    const unsigned place = exponent ? exponent - 1 : 0;
    const unsigned digit = place / 32, shift = place % 32;
    const uint64_t high = mantissa >> (32 - shift);
    const int64_t sign = (bits >> 63) ? -1 : 1;
    digits_[digit] += sign * static_cast<int64_t>((mantissa << shift) & digitMask);
    digits_[digit + 1] += sign * static_cast<int64_t>(high & digitMask);
    digits_[digit + 2] += sign * static_cast<int64_t>(high >> 32);
    if (++uncarried_ == 1 << 29) carry();
  }

  void add(const ExactSum& other) {
    for (int digit = 0; digit < digitCount; ++digit) digits_[digit] += other.digits_[digit];
    nonFinite_ += other.nonFinite_;
    carry();
  }

  [[nodiscard]] bool isFinite() const { return nonFinite_ == 0; }

  // Within two units of the last place, and a function of the sum alone.
  [[nodiscard]] double value() const {
    ExactSum size = *this;
    size.carry();
    const double sign = size.digits_.back() < 0 ? -1 : 1;
    if (sign < 0) {
      for (int64_t& digit : size.digits_) digit = -digit;
      size.carry();
    }
    int top = digitCount - 1;
    while (top > 2 && size.digits_[top] == 0) --top;
    double leading = 0;
    for (int digit = top; digit > top - 3; --digit)
      leading = leading * 0x1p32 + static_cast<double>(size.digits_[digit]);
    return sign * std::ldexp(leading, 32 * (top - 2) - 1074);
  }

  // Appends the digits, then the number of non-finite terms. Each fits 32 bits, so ranks can add
  // these arrays as doubles and stay exact.
  void appendTo(std::vector<double>& target) const {
    ExactSum copy = *this;
    copy.carry();
    for (const int64_t digit : copy.digits_) target.push_back(static_cast<double>(digit));
    target.push_back(static_cast<double>(nonFinite_));
  }

  // Reads the `digitCount + 1` numbers that `appendTo` wrote, or a sum of such.
  static ExactSum from(const double* numbers) {
    const auto whole = [](double value) {
      return std::abs(value) < 0x1p53 ? static_cast<int64_t>(value) : 0;
    };
    ExactSum sum;
    std::transform(numbers, numbers + digitCount, sum.digits_.begin(), whole);
    sum.nonFinite_ = whole(numbers[digitCount]);
    sum.carry();
    return sum;
  }

 private:
  static constexpr uint64_t digitMask = 0xFFFFFFFF;

  void carry() {
    for (int digit = 0; digit + 1 < digitCount; ++digit) {
      digits_[digit + 1] += digits_[digit] >> 32;
      digits_[digit] &= static_cast<int64_t>(digitMask);
    }
    uncarried_ = 0;
  }

  std::array<int64_t, digitCount> digits_{};
  int64_t nonFinite_ = 0;
  int uncarried_ = 0;
};

// Calls `visit(item, sums)` for each item, on threads, and gives the totals of its `count` sums.
template <class Visit>
std::vector<ExactSum> sumOver(int threads, size_t items, size_t count, const Visit& visit) {
  std::vector<std::vector<ExactSum>> shares(threads);
  inShares(threads, items, [&](size_t begin, size_t end, int thread) {
    shares[thread].resize(count);
    for (size_t item = begin; item < end; ++item) visit(item, shares[thread].data());
  });
  for (int thread = 1; thread < threads; ++thread) {
    for (size_t sum = 0; sum < count; ++sum) shares[0][sum].add(shares[thread][sum]);
  }
  return std::move(shares[0]);
}

}  // namespace scree
