#pragma once

#include "features/shared/moments.hpp"
#include "simd/fft.hpp"

namespace prodrome::dsp {

/// How a spectrum is estimated. `hann` is SciPy's periodogram with window="hann" and
/// detrend="linear", and the others are its periodogram and welch with their defaults.
struct SpectrumOptions {
  enum class Method { hann, periodogram, welch };

  /// Without a taper, mains hum and slow drift leak into every band.
  Method method = Method::hann;
  Duration segment = seconds(1);

  void declare(Options& options);
};

/// The Fourier transforms of the present channel: of the whole window, or of Welch's segments.
class Segments {
 public:
  Segments(Windows& windows, const SpectrumOptions& options);

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::size_t size() const { return fft_.size(); }
  [[nodiscard]] std::size_t bins() const { return fft_.bins(); }
  [[nodiscard]] double bin_hz() const { return rate_hz_ / static_cast<double>(size()); }
  /// Turns the squared magnitudes of one untapered segment into a one-sided density.
  [[nodiscard]] double plain_scale() const { return 2 / (rate_hz_ * static_cast<double>(size())); }
  /// Turns the sum of the segments' squared magnitudes into a one-sided density.
  [[nodiscard]] double density_scale() const;
  /// The bins of one segment, laid out as by RealFft and valid until the next call.
  const float* transform(std::size_t segment) { return fft_.forward(prepare(segment)); }
  /// Writes the sum of the segments' squared magnitudes times density_scale().
  void write_power(float* power);

 private:
  const float* prepare(std::size_t segment);

  const Centred& centred_;
  double rate_hz_;
  RealFft fft_;
  std::size_t count_ = 1;
  std::vector<float> taper_;
  /// A line through zero whose squares sum to 1. It is empty unless the trend is removed.
  std::vector<float> ramp_;
  FloatBuffer tapered_;
};

/// The present channel's one-sided power spectral density, in unit^2 / Hz.
struct Spectrum : Work {
  static const Spectrum& of(Windows& windows, const SpectrumOptions& options);

  Spectrum(Windows& windows, const SpectrumOptions& options);
  void on_channel(std::size_t channel) override;

  Segments segments;
  FloatBuffer density;
  /// The sum over the bins.
  Lanes total{};
};

struct BinRange {
  std::size_t first;
  std::size_t count;
};

/// The bins from low_hz up to but without high_hz. Throws UsageError if the band is beyond the
/// Nyquist frequency or has fewer than `least` bins.
BinRange bins_between(const Segments& segments, double low_hz, double high_hz,
                      std::size_t least = 1);

/// The `bands` option.
struct Bands {
  std::vector<std::string> names = {"delta", "theta", "alpha", "beta", "gamma"};
  std::vector<std::array<double, 2>> edges_hz = {{0.5, 4}, {4, 8}, {8, 13}, {13, 30}, {30, 45}};

  void declare(Options& options);
  [[nodiscard]] std::vector<BinRange> bins(const Segments& segments) const;
};

}  // namespace prodrome::dsp
