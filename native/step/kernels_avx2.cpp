#include "step/kernel_table.hpp"

const scree::Kernels& scree::avx2Kernels() {
  static constexpr Kernels table = kernelTable("avx2", avx2Parts);
  return table;
}
