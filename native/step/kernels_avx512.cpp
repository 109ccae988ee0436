#include "step/kernel_table.hpp"

const scree::Kernels& scree::avx512Kernels() {
  static constexpr Kernels table = kernelTable("avx512", avx512Parts);
  return table;
}
