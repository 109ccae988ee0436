#include "pores/supernodes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void sgemm_(const char*, const char*, const int*, const int*, const int*, const float*, const float*,
            const int*, const float*, const int*, const float*, float*, const int*);
void ssyrk_(const char*, const char*, const int*, const int*, const float*, const float*, const int*,
            const float*, float*, const int*);
void strsm_(const char*, const char*, const char*, const char*, const int*, const int*, const float*,
            const float*, const int*, float*, const int*);
void spotrf_(const char*, const int*, float*, const int*, int*);
}
// NOLINTEND(readability-identifier-naming)

#if defined(__x86_64__)
#define SCREE_WIDEST [[gnu::target_clones("avx2", "default")]]
#else
#define SCREE_WIDEST
#endif

namespace scree {
namespace {

// Several columns at a time keep more of memory's bandwidth busy than one does.
constexpr Index together = 4;

template <Index count, class Number>
[[gnu::always_inline]] inline void forward(const Number* values, Index height, Index column, double* work) {
  std::array<double, count> solved{};
  for (Index own = 0; own < count; ++own) {
    solved[own] = work[column + own] /= values[own * height + column + own];
    for (Index row = column + own + 1; row < column + count; ++row)
      work[row] -= values[own * height + row] * solved[own];
  }
#pragma omp simd
  for (Index row = column + count; row < height; ++row) {
    double rest = work[row];
#pragma GCC unroll 4
    for (Index own = 0; own < count; ++own) rest -= values[own * height + row] * solved[own];
    work[row] = rest;
  }
}

// Each column has four sums in a fixed order, so that the result does not depend on the vector width.
template <Index count, class Number>
[[gnu::always_inline]] inline void backward(const Number* values, Index height, Index column, double* work) {
  using Four = double __attribute__((vector_size(32)));
  Four sums[count]{};
  Index tail = column + count;
  for (; tail + 4 <= height; tail += 4) {
    const Four known{work[tail], work[tail + 1], work[tail + 2], work[tail + 3]};
#pragma GCC unroll 4
    for (Index own = 0; own < count; ++own) {
      const Number* at = values + own * height + tail;
      sums[own] += Four{at[0], at[1], at[2], at[3]} * known;
    }
  }
  for (Index own = count - 1; own >= 0; --own) {
    const Number* entries = values + own * height;
    double sum = (sums[own][0] + sums[own][2]) + (sums[own][1] + sums[own][3]);
    for (Index row = tail; row < height; ++row) sum += entries[row] * work[row];
    for (Index row = column + own + 1; row < column + count; ++row) sum += entries[row] * work[row];
    work[column + own] = (work[column + own] - sum) / entries[column + own];
  }
}

template <class Number>
[[gnu::always_inline]] inline void substituteWith(const cholmod_factor& factor, const Number* numbers,
                                                  std::span<double> values) {
  const auto* order = static_cast<const Index*>(factor.Perm);
  Buffer<double> ordered, room;
  ordered.reset(values.size());
  room.reset(values.size());
  double* work = room.data();
  for (size_t row = 0; row < values.size(); ++row) ordered[row] = values[order[row]];
  for (size_t number = 0; number < factor.nsuper; ++number) {
    const Supernode node(factor, number);
    const Number* own = numbers + node.offset;
    for (Index row = 0; row < node.height; ++row) work[row] = ordered[node.rows[row]];
    Index column = 0;
    for (; column + together <= node.columns; column += together)
      forward<together>(own + column * node.height, node.height, column, work);
    for (; column < node.columns; ++column) forward<1>(own + column * node.height, node.height, column, work);
    for (Index row = 0; row < node.height; ++row) ordered[node.rows[row]] = work[row];
  }
  for (size_t number = factor.nsuper; number-- > 0;) {
    const Supernode node(factor, number);
    const Number* own = numbers + node.offset;
    for (Index row = 0; row < node.height; ++row) work[row] = ordered[node.rows[row]];
    Index column = node.columns;
    for (; column % together != 0; --column)
      backward<1>(own + (column - 1) * node.height, node.height, column - 1, work);
    for (column -= together; column >= 0; column -= together)
      backward<together>(own + column * node.height, node.height, column, work);
    std::copy_n(work, node.columns, &ordered[node.first]);
  }
  for (size_t row = 0; row < values.size(); ++row) values[order[row]] = ordered[row];
}

// The left-looking method: each supernode takes the updates of those before it that have rows in its columns.
class SingleFactorisation {
 public:
  SingleFactorisation(const cholmod_factor& factor, float* numbers)
      : factor_(factor), numbers_(numbers), nodeOf_(factor.n), placeOf_(factor.n), waiting_(factor.nsuper) {
    for (size_t number = 0; number < factor.nsuper; ++number) {
      const Supernode node(factor, number);
      std::fill_n(&nodeOf_[node.first], node.columns, number);
    }
    update_.reset(factor.maxcsize);
  }

  void add(Index row, Index column, double value) {
    const Supernode node(factor_, nodeOf_[column]);
    const Index place = std::lower_bound(node.rows, node.rows + node.height, row) - node.rows;
    numbers_[node.offset + (column - node.first) * node.height + place] += static_cast<float>(value);
  }

  bool finish(size_t number) {
    const Supernode node(factor_, number);
    for (Index row = 0; row < node.height; ++row) placeOf_[node.rows[row]] = row;
    for (const Descendant descendant : std::exchange(waiting_[number], {})) updateFrom(descendant, node);
    float* values = numbers_ + node.offset;
    const auto columns = static_cast<int>(node.columns), height = static_cast<int>(node.height),
               below = height - columns;
    int failure = 0;
    spotrf_("L", &columns, values, &height, &failure);
    if (failure != 0) return false;
    if (below > 0)
      strsm_("R", "L", "T", "N", &below, &columns, &one, values, &height, values + columns, &height);
    // Products of these would be subnormal, which is slow, and count for nothing.
    for (Index at = 0; at < node.columns * node.height; ++at)
      values[at] = std::abs(values[at]) < 1e-15F ? 0 : values[at];
    enlist(node, {number, node.columns});
    return true;
  }

 private:
  struct Descendant {
    size_t number;
    Index row;  // its first that is not yet used
  };

  static constexpr float one = 1, zero = 0;

  void enlist(const Supernode& node, Descendant next) {
    if (next.row < node.height) waiting_[nodeOf_[node.rows[next.row]]].push_back(next);
  }

  void updateFrom(Descendant descendant, const Supernode& target) {
    const Supernode node(factor_, descendant.number);
    const Index *rows = node.rows + descendant.row, *end = node.rows + node.height;
    const auto within = static_cast<int>(std::lower_bound(rows, end, target.first + target.columns) - rows);
    const auto all = static_cast<int>(end - rows), below = all - within;
    const auto columns = static_cast<int>(node.columns), height = static_cast<int>(node.height);
    const float* values = numbers_ + node.offset + descendant.row;
    ssyrk_("L", "N", &within, &columns, &one, values, &height, &zero, update_.data(), &all);
    if (below > 0)
      sgemm_("N", "T", &below, &within, &columns, &one, values + within, &height, values, &height, &zero,
             &update_[within], &all);
    places_.resize(all);
    for (int row = 0; row < all; ++row) places_[row] = placeOf_[rows[row]];
    for (Index column = 0; column < within; ++column) {
      float* into = numbers_ + target.offset + places_[column] * target.height;
      const float* from = &update_[column * all];
      for (Index row = column; row < all; ++row) into[places_[row]] -= from[row];
    }
    enlist(node, {descendant.number, descendant.row + within});
  }

  const cholmod_factor& factor_;
  float* numbers_;
  std::vector<size_t> nodeOf_;
  std::vector<Index> placeOf_, places_;
  std::vector<std::vector<Descendant>> waiting_;
  Buffer<float> update_;
};

SCREE_WIDEST void substituteDouble(const cholmod_factor& factor, const double* numbers,
                                   std::span<double> values) {
  substituteWith(factor, numbers, values);
}

SCREE_WIDEST void substituteSingle(const cholmod_factor& factor, const float* numbers,
                                   std::span<double> values) {
  substituteWith(factor, numbers, values);
}

}  // namespace

void substitute(const cholmod_factor& factor, const double* numbers, std::span<double> values) {
  substituteDouble(factor, numbers, values);
}

void substitute(const cholmod_factor& factor, const float* numbers, std::span<double> values) {
  substituteSingle(factor, numbers, values);
}

bool factoriseSingle(const cholmod_factor& factor, std::span<const Coupling> couplings,
                     std::span<const double> scales, Buffer<float>& numbers) {
  numbers.reset(factor.xsize);
  std::fill(numbers.begin(), numbers.end(), 0.0F);
  SingleFactorisation factorisation(factor, numbers.data());
  std::vector<Index> placeOf(factor.n);
  for (Index place = 0; place < static_cast<Index>(factor.n); ++place) {
    placeOf[static_cast<const Index*>(factor.Perm)[place]] = place;
    factorisation.add(place, place, 1);
  }
  for (const auto& [first, second, conductance] : couplings) {
    const auto [column, row] = std::minmax(placeOf[first], placeOf[second]);
    factorisation.add(row, column, -conductance * scales[first] * scales[second]);
  }
  for (size_t number = 0; number < factor.nsuper; ++number) {
    if (!factorisation.finish(number)) return false;
  }
  return true;
}

}  // namespace scree
