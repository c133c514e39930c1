#pragma once

#include <cstdint>
#include <vector>

#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// The Fourier transform of real samples in every lane at once. Bin k's real and imaginary parts
/// are entries 2k and 2k + 1.
///
/// With a series in each lane a butterfly needs no shuffles, and the data no transposing, which
/// makes this several times faster than one FFTW call per window. It covers the even lengths whose
/// prime factors are 2, 3 and 5; FFTW takes the others.
class RealFft {
 public:
  explicit RealFft(std::size_t size);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bins() const { return size_ / 2 + 1; }
  /// Valid until the next call.
  const float* forward(const float* samples);

  /// Each bin's squared magnitude times `scale` is added to `sums`, or starts them.
  struct Power {
    float* sums;
    float scale;
    bool is_first;
  };
  void add_power(const float* samples, Power power);

  struct Stage {
    std::size_t radix;
    std::size_t size;
    std::vector<float> twiddles;
  };

  /// Pairs of samples are taken as size / 2 complex numbers, and transformed in place.
  struct Plan {
    std::vector<Stage> stages;
    /// Where each output of the complex transform ends up.
    std::vector<std::uint32_t> slots;
    /// exp(-2 pi i k / size), to tell the even samples' spectrum from the odd ones'.
    std::vector<float> turns;
  };

 private:
  void forward_by_fftw(const float* samples, float* spectrum);

  std::size_t size_;
  Plan plan_;
  FloatBuffer work_;
  FloatBuffer fftw_output_;
  FloatBuffer spectrum_;
};

}  // namespace prodrome::dsp
