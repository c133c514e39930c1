#pragma once

#include <span>
#include <vector>

#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// The sums of a[t + lag] b[t] over t, for real series in every lane at once. A term that wraps
/// around size() changes its sign, so callers pad with zeros or leave those lags out.
///
/// A real polynomial modulo x^2m + 1 is a complex one modulo x^m - i (Crandall and Fagin's
/// right-angle convolution). Its spectrum is its value at each root of that, found by splitting the
/// modulus into factors. Unlike a Fourier transform of real samples, this needs no reordering and
/// no pass that untangles two halves. The spectra are of no other use.
class Correlator {
 public:
  explicit Correlator(std::size_t least_size);
  [[nodiscard]] std::size_t size() const { return 2 * stages_.front().size; }

  /// (x - origin) scale for `count` samples, and zeros from there to size().
  struct Series {
    const float* x;
    std::size_t count;
    Lanes origin{};
    Lanes scale = every_lane(1);
  };

  /// A spectrum takes as much room as size() samples.
  void forward(const Series& series, float* spectrum) const;
  /// Writes the lags from 0 to size() - 1, given two spectra. `sums` may be one of them.
  void correlate(const float* a, const float* b, float* sums);
  /// The largest magnitude from -`lags` to `lags`. From size() / 2 on, that is every lag.
  Lanes largest_magnitude(const float* a, const float* b, std::size_t lags);

  /// The spectrum of a series that is the same in every lane.
  std::vector<float> gains(const std::vector<double>& taps);
  /// For each lane, `count` samples to read and room for the first `kept` results.
  struct Rows {
    std::size_t count;
    std::size_t kept;
    std::array<const float*, kMaxLanes> from{};
    std::array<float*, kMaxLanes> to{};
    Lanes origin{};
    Lanes level{};
  };
  /// Writes `level` plus the correlation of the samples less `origin` with those taps.
  void filter(Rows rows, const std::vector<float>& gains);
  /// Writes the sum of the correlations of each series, given by its spectrum, with its own taps.
  void sum_of_filters(std::span<const FloatBuffer> spectra,
                      std::span<const std::vector<float>> gains, float* out);

  /// Splits each block of `size` numbers, a residue modulo x^size - w^radix, into `radix` residues.
  struct Stage {
    std::size_t radix;
    std::size_t size;
    /// For each block, w^0 to w^(radix - 1).
    std::vector<float> twiddles;
  };

 private:
  /// At least two.
  std::vector<Stage> stages_;
  FloatBuffer work_;
};

}  // namespace prodrome::dsp
