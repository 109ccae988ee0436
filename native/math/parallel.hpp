#pragma once

#include <cstddef>
#include <exception>

namespace scree {

// Runs `work(thread)` for each thread number and waits. An exception in any of them is thrown here.
template <class Work>
void onThreads(int threads, const Work& work) {
  if (threads == 1) {
    work(0);
    return;
  }
  std::exception_ptr failure;
#pragma omp parallel for num_threads(threads) schedule(static, 1)
  for (int thread = 0; thread < threads; ++thread) {
    try {
      work(thread);
    } catch (...) {
#pragma omp critical(scree_failure)
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

// Runs `work(begin, end, thread)` on equal shares of 0 to `count`.
template <class Work>
void inShares(int threads, size_t count, const Work& work) {
  onThreads(threads,
            [&](int thread) { work(count * thread / threads, count * (thread + 1) / threads, thread); });
}

}  // namespace scree
