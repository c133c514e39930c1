#pragma once

#include <span>
#include <vector>

#include "simd/fftw.hpp"
#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// The sums of a[t + lag] b[t] over t for two real series, by FFTW. A term that wraps around size()
/// changes its sign, so callers pad with zeros or leave those lags out.
///
/// A real polynomial modulo x^2m + 1 is a complex one modulo x^m - i (Crandall and Fagin's
/// right-angle convolution). So a series of 2m samples needs one complex transform of length m,
/// which takes about half the time of FFTW's transform of the real samples. The spectra are of no
/// use outside this class.
class Correlator {
 public:
  explicit Correlator(std::size_t least_size);
  [[nodiscard]] std::size_t size() const { return size_; }

  /// (x - origin) scale, and zeros from there to size().
  struct Series {
    std::span<const float> x;
    float origin = 0;
    float scale = 1;
  };

  /// A spectrum takes size() floats.
  void forward(const Series& series, float* spectrum);
  FloatBuffer spectrum_of(const std::vector<double>& taps);

  /// Fills `sums` with `level` plus the correlation of two spectra's series, from lag 0 on.
  void correlate(const float* a, const float* b, std::span<float> sums, float level = 0);
  /// Fills `sums` with the sum of the correlations of each of `a` with the same one of `b`.
  void sum_correlations(std::span<const FloatBuffer> a, std::span<const FloatBuffer> b,
                        std::span<float> sums);
  /// The largest magnitude from -`lags` to `lags`. From size() / 2 on, that is every lag.
  float largest_magnitude(const float* a, const float* b, std::size_t lags);

 private:
  std::size_t size_;
  FftwTransform forward_;
  FftwTransform backward_;
  /// w^k for k below m, where w^m is i. Like a spectrum, it has a vector of real parts and a vector
  /// of imaginary parts in turn.
  FloatBuffer turns_;
  /// What FFTW reads and writes.
  FloatBuffer in_;
  FloatBuffer out_;
};

}  // namespace prodrome::dsp
