#include <cholmod.h>

#include <algorithm>
#include <new>
#include <vector>

#include "pores/sample.hpp"
#include "pores/solver.hpp"

namespace scree {
namespace {

using Index = SuiteSparse_long;

#if defined(__x86_64__)
#define SCREE_WIDEST [[gnu::target_clones("avx2", "default")]]
#else
#define SCREE_WIDEST
#endif

// A dense block of columns of the factor that have the same rows. Its first rows are its own.
struct Supernode {
  Index columns, height;
  const Index* rows;
  const double* values;
};

// CHOLMOD's own solve calls BLAS twice for each supernode, and most of those are a few numbers.
SCREE_WIDEST void forward(const Supernode& node, double* __restrict work) {
  for (Index column = 0; column < node.columns; ++column) {
    const double* __restrict values = node.values + column * node.height;
    const double solved = work[column] /= values[column];
#pragma omp simd
    for (Index row = column + 1; row < node.height; ++row) work[row] -= values[row] * solved;
  }
}

SCREE_WIDEST void backward(const Supernode& node, double* __restrict work) {
  for (Index column = node.columns - 1; column >= 0; --column) {
    const double* __restrict values = node.values + column * node.height;
    // Eight sums in a fixed order, so that the result does not depend on the vector width.
    std::array<double, 8> sums{};
    Index row = column + 1;
    for (; row + 8 <= node.height; row += 8) {
#pragma GCC unroll 8
      for (int lane = 0; lane < 8; ++lane) sums[lane] += values[row + lane] * work[row + lane];
    }
    double sum = ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
    for (; row < node.height; ++row) sum += values[row] * work[row];
    work[column] = (work[column] - sum) / values[column];
  }
}

class Cholesky final : public PressureSolver {
 public:
  Cholesky() {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.nmethods = 1;
  }

  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;

  ~Cholesky() override {
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_free_sparse(&matrix_, &common_);
    cholmod_l_finish(&common_);
  }

  void analyse(size_t unknowns, std::span<const Coupling> couplings) {
    ownDiagonal_.resize(unknowns);
    cholmod_triplet* entries = cholmod_l_allocate_triplet(unknowns, unknowns, unknowns + couplings.size(), -1,
                                                          CHOLMOD_REAL, &common_);
    require(entries != nullptr);
    const auto add = [&](size_t row, size_t column, double value) {
      static_cast<Index*>(entries->i)[entries->nnz] = static_cast<Index>(row);
      static_cast<Index*>(entries->j)[entries->nnz] = static_cast<Index>(column);
      static_cast<double*>(entries->x)[entries->nnz++] = value;
    };
    for (size_t unknown = 0; unknown < unknowns; ++unknown) add(unknown, unknown, 1);
    for (const auto& [first, second, conductance] : couplings) {
      add(std::max(first, second), std::min(first, second), -conductance);
      ownDiagonal_[first] += conductance;
      ownDiagonal_[second] += conductance;
    }
    matrix_ = cholmod_l_triplet_to_sparse(entries, 0, &common_);
    cholmod_l_free_triplet(&entries, &common_);
    require(matrix_ != nullptr);
    common_.method[0].ordering = CHOLMOD_METIS;
    factor_ = cholmod_l_analyze(matrix_, &common_);
    if (!factor_) {
      // CHOLMOD may have been built without METIS.
      common_.method[0].ordering = CHOLMOD_AMD;
      factor_ = cholmod_l_analyze(matrix_, &common_);
    }
    require(factor_ != nullptr);
  }

  // Each column of the lower triangle starts with its diagonal entry.
  void setDiagonal(std::span<const double> diagonal) override {
    for (size_t column = 0; column < diagonal.size(); ++column)
      static_cast<double*>(matrix_->x)[static_cast<Index*>(matrix_->p)[column]] =
          ownDiagonal_[column] + diagonal[column];
    require(cholmod_l_factorize(matrix_, factor_, &common_) != 0);
    cholmod_l_free_work(&common_);
    if (factor_->minor == factor_->n) return;
    throw PoreError(
        "the equations of the pressure are singular to working precision. Give a face or a point a pressure, "
        "or "
        "the fluid a lower bulkModulus.");
  }

  void solve(std::span<double> values) override {
    const auto* order = static_cast<const Index*>(factor_->Perm);
    ordered_.resize(values.size());
    work_.resize(values.size());
    for (size_t row = 0; row < values.size(); ++row) ordered_[row] = values[order[row]];
    const auto pass = [&](size_t number, bool forwards) {
      const Supernode node = supernode(number);
      for (Index row = 0; row < node.height; ++row) work_[row] = ordered_[node.rows[row]];
      forwards ? forward(node, work_.data()) : backward(node, work_.data());
      for (Index row = 0; row < (forwards ? node.height : node.columns); ++row)
        ordered_[node.rows[row]] = work_[row];
    };
    for (size_t number = 0; number < factor_->nsuper; ++number) pass(number, true);
    for (size_t number = factor_->nsuper; number-- > 0;) pass(number, false);
    for (size_t row = 0; row < values.size(); ++row) values[order[row]] = ordered_[row];
  }

 private:
  static void require(bool succeeded) {
    if (!succeeded) throw std::bad_alloc();
  }

  [[nodiscard]] Supernode supernode(size_t number) const {
    const auto at = [&](const void* list, size_t index) { return static_cast<const Index*>(list)[index]; };
    return {at(factor_->super, number + 1) - at(factor_->super, number),
            at(factor_->pi, number + 1) - at(factor_->pi, number),
            static_cast<const Index*>(factor_->s) + at(factor_->pi, number),
            static_cast<const double*>(factor_->x) + at(factor_->px, number)};
  }

  cholmod_common common_{};
  cholmod_sparse* matrix_ = nullptr;
  cholmod_factor* factor_ = nullptr;
  std::vector<double> ownDiagonal_, ordered_, work_;
};

}  // namespace

std::unique_ptr<PressureSolver> makeCholesky(size_t unknowns, std::span<const Coupling> couplings) {
  auto solver = std::make_unique<Cholesky>();
  solver->analyse(unknowns, couplings);
  return solver;
}

}  // namespace scree
