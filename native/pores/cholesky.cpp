// A small system has CHOLMOD's factor in double precision. The time of a large one goes into computing its
// factor and reading it at each step, so that is kept in single precision, and the solution is refined in
// double.

#include <malloc.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>

#include "pores/dissection.hpp"
#include "pores/sample.hpp"
#include "pores/supernodes.hpp"

namespace scree {
namespace {

// Numbers in the factor: some 10,000 spheres.
constexpr size_t large = 8'000'000;

double sizeOf(std::span<const double> values) {
  double sum = 0;
  for (const double value : values) sum += std::abs(value);
  return sum;
}

class Cholesky final : public PressureSolver {
 public:
  Cholesky(std::vector<Coupling> couplings, std::span<const Vector> places)
      : couplings_(std::move(couplings)), groups_(dissect(couplings_, places)) {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_GIVEN;
    // Fewer zeros stored than by default, since each step reads the whole factor twice.
    common_.zrelax[0] = 0.5;
    common_.zrelax[1] = 0.05;
    common_.zrelax[2] = 0.01;
    // CHOLMOD would start four threads for its small loops, on however few cores.
    omp_set_max_active_levels(0);
  }

  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;

  ~Cholesky() override {
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  void setDiagonal(std::span<const double> diagonal) override {
    diagonal_.assign(diagonal.begin(), diagonal.end());
    if (!factor_) analyse();
#ifdef __GLIBC__
    if (isSingle_) malloc_trim(0);  // what meshing and ordering have freed would add to the peak
#endif
    if (isSingle_) {
      scales_ = wholeDiagonal();
      for (double& scale : scales_) scale = 1 / std::sqrt(scale);
      if (factoriseSingle(*factor_, couplings_, scales_, single_)) return;
    }
    factoriseDouble();
  }

  void solve(std::span<double> values, std::span<const double> guess, double tolerance) override {
    if (!isSingle_ || !refine(values, guess, tolerance))
      substitute(*factor_, static_cast<const double*>(factor_->x), values);
  }

 private:
  struct Release {
    cholmod_common* common;
    void operator()(cholmod_sparse* matrix) const { cholmod_l_free_sparse(&matrix, common); }
  };

  static void require(bool succeeded) {
    if (!succeeded) throw std::bad_alloc();
  }

  [[nodiscard]] std::vector<double> wholeDiagonal() const {
    std::vector<double> whole = diagonal_;
    for (const auto& [first, second, conductance] : couplings_) {
      whole[first] += conductance;
      whole[second] += conductance;
    }
    return whole;
  }

  // Its lower triangle.
  std::unique_ptr<cholmod_sparse, Release> matrix() {
    const std::vector<double> diagonal = wholeDiagonal();
    const size_t size = diagonal.size();
    cholmod_triplet* entries =
        cholmod_l_allocate_triplet(size, size, size + couplings_.size(), -1, CHOLMOD_REAL, &common_);
    require(entries != nullptr);
    const auto add = [&](size_t row, size_t column, double value) {
      static_cast<Index*>(entries->i)[entries->nnz] = static_cast<Index>(row);
      static_cast<Index*>(entries->j)[entries->nnz] = static_cast<Index>(column);
      static_cast<double*>(entries->x)[entries->nnz++] = value;
    };
    for (size_t unknown = 0; unknown < size; ++unknown) add(unknown, unknown, diagonal[unknown]);
    for (const auto& [first, second, conductance] : couplings_)
      add(std::max(first, second), std::min(first, second), -conductance);
    cholmod_sparse* sparse = cholmod_l_triplet_to_sparse(entries, 0, &common_);
    cholmod_l_free_triplet(&entries, &common_);
    require(sparse != nullptr);
    return {sparse, {&common_}};
  }

  void analyse() {
    const auto pattern = matrix();
    // Within its group, each unknown goes by minimum degree.
    std::vector<Index> order(pattern->nrow);
    require(cholmod_l_camd(pattern.get(), nullptr, 0, groups_.data(), order.data(), &common_) != 0);
    groups_ = {};
    factor_ = cholmod_l_analyze_p(pattern.get(), order.data(), nullptr, 0, &common_);
    require(factor_ != nullptr);
    cholmod_l_free_work(&common_);
    isSingle_ = factor_->xsize > large;
  }

  void factoriseDouble() {
    isSingle_ = false;
    single_ = {};
    require(cholmod_l_factorize(matrix().get(), factor_, &common_) != 0);
    cholmod_l_free_work(&common_);
    if (factor_->minor == factor_->n) return;
    throw PoreError(
        "the equations of the pressure are singular to working precision. Give a face or a point a pressure, "
        "or "
        "the fluid a lower bulkModulus.");
  }

  void multiply(const std::vector<double>& pressures) {
    product_.resize(pressures.size());
    for (size_t row = 0; row < pressures.size(); ++row) product_[row] = diagonal_[row] * pressures[row];
    for (const auto& [first, second, conductance] : couplings_) {
      const double flux = conductance * (pressures[first] - pressures[second]);
      product_[first] += flux;
      product_[second] -= flux;
    }
  }

  // By conjugate gradients, which also mend the few pivots that a very wide throat leaves with no correct
  // digit. If single precision is too coarse even so, this makes the factor in double precision instead, and
  // returns false.
  bool refine(std::span<double> values, std::span<const double> guess, double tolerance) {
    const size_t size = values.size();
    solution_.assign(guess.begin(), guess.end());
    solution_.resize(size);
    multiply(solution_);
    for (auto* column : {&residual_, &scaled_}) column->resize(size);
    direction_.assign(size, 0);
    for (size_t row = 0; row < size; ++row) residual_[row] = values[row] - product_[row];
    const double enough = tolerance * std::max(sizeOf(values), sizeOf(residual_));
    double before = 0;
    for (int iteration = 0; sizeOf(residual_) > (iteration > 0 ? enough : 0); ++iteration) {
      if (iteration == 30) {
        factoriseDouble();
        return false;
      }
      for (size_t row = 0; row < size; ++row) scaled_[row] = residual_[row] * scales_[row];
      substitute(*factor_, single_.data(), scaled_);
      for (size_t row = 0; row < size; ++row) scaled_[row] *= scales_[row];
      const double fit = std::inner_product(scaled_.begin(), scaled_.end(), residual_.begin(), 0.0);
      if (!(fit > 0)) break;
      const double memory = iteration > 0 ? fit / before : 0;
      for (size_t row = 0; row < size; ++row) direction_[row] = scaled_[row] + memory * direction_[row];
      multiply(direction_);
      const double length =
          fit / std::inner_product(direction_.begin(), direction_.end(), product_.begin(), 0.0);
      for (size_t row = 0; row < size; ++row) {
        solution_[row] += length * direction_[row];
        residual_[row] -= length * product_[row];
      }
      before = fit;
    }
    std::copy(solution_.begin(), solution_.end(), values.begin());
    return true;
  }

  std::vector<Coupling> couplings_;
  std::vector<Index> groups_;
  std::vector<double> diagonal_;
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  bool isSingle_ = false;
  Buffer<float> single_;
  std::vector<double> scales_, solution_, residual_, scaled_, direction_, product_;
};

}  // namespace

std::unique_ptr<PressureSolver> makeCholesky(std::vector<Coupling> couplings,
                                             std::span<const Vector> places) {
  return std::make_unique<Cholesky>(std::move(couplings), places);
}

}  // namespace scree
