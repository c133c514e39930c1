#pragma once

#include <vector>

#include "simd/fftw.hpp"
#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// The Fourier transform of the real samples in every lane. Bin k's real and imaginary parts are
/// entries 2k and 2k + 1.
///
/// An even number of samples is given to FFTW as half as many complex numbers, which takes about
/// half the time of FFTW's own transform of real samples.
class RealFft {
 public:
  explicit RealFft(std::size_t size);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bins() const { return size_ / 2 + 1; }
  /// Valid until the next call.
  const float* forward(const float* samples);

 private:
  std::size_t size_;
  FftwTransform transform_;
  /// exp(-2 pi i k / size), to tell the even samples' spectrum from the odd ones'.
  std::vector<float> turns_;
  /// A row for each lane, and a spare one.
  FloatBuffer rows_;
  FloatBuffer spectrum_;
};

}  // namespace prodrome::dsp
