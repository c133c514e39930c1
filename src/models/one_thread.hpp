#pragma once

// Declared here because <omp.h> belongs to one compiler and nothing else of OpenMP is used.
extern "C" {
int omp_get_max_threads();
void omp_set_num_threads(int threads);
}

namespace prodrome::models {

/// While it lives, OpenMP libraries called from this thread start no threads of their own. The
/// setting belongs to each thread, so it has to be made around every call, not once at start-up.
class OneThread {
 public:
  OneThread() { omp_set_num_threads(1); }
  OneThread(const OneThread&) = delete;
  OneThread& operator=(const OneThread&) = delete;
  ~OneThread() { omp_set_num_threads(before_); }

 private:
  int before_ = omp_get_max_threads();
};

}  // namespace prodrome::models
