#pragma once

// A Cholesky factor as CHOLMOD lays it out: in dense blocks of columns that have the same rows.

#include <cholmod.h>

#include <span>
#include <vector>

#include "math/buffer.hpp"
#include "pores/solver.hpp"

namespace scree {

using Index = SuiteSparse_long;

struct Supernode {
  Index first, columns, height;
  const Index* rows;  // its own come first
  Index offset;       // of its values, which go by columns

  Supernode(const cholmod_factor& factor, size_t number) {
    const auto at = [&](const void* list, size_t index) { return static_cast<const Index*>(list)[index]; };
    first = at(factor.super, number);
    columns = at(factor.super, number + 1) - first;
    height = at(factor.pi, number + 1) - at(factor.pi, number);
    rows = static_cast<const Index*>(factor.s) + at(factor.pi, number);
    offset = at(factor.px, number);
  }
};

// Solves with the factor's `numbers`, in the order of the unknowns. CHOLMOD's own solve calls BLAS twice for
// each supernode, and most of those are a few numbers.
void substitute(const cholmod_factor& factor, const double* numbers, std::span<double> values);
void substitute(const cholmod_factor& factor, const float* numbers, std::span<double> values);

// Computes in single precision the factor that CHOLMOD has laid out, which it cannot do itself before its
// version 5. The matrix is first scaled by `scales` on both sides, to a unit diagonal. False if a pivot is
// lost to round-off.
bool factoriseSingle(const cholmod_factor& factor, std::span<const Coupling> couplings,
                     std::span<const double> scales, Buffer<float>& numbers);

}  // namespace scree
