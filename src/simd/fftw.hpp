#pragma once

#include <cstddef>

struct fftwf_plan_s;

namespace prodrome::dsp {

/// An unnormalised FFTW transform between two aligned arrays of interleaved complex numbers.
class FftwTransform {
 public:
  enum class Direction { forward, backward };

  FftwTransform(std::size_t size, Direction direction);
  /// `in` and `out` must differ. Threads may run it at once.
  void operator()(float* in, float* out) const;

 private:
  fftwf_plan_s* plan_;
};

}  // namespace prodrome::dsp
