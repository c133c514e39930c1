#include "features/shared/wavelet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <complex>

#include "prodrome/core/text.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/shared/wavelet.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// One level: filters x, mirrored about its ends, and keeps every second value. The first sample
/// is taken out and its response added back, so that an offset does not leak into the details.
void split_level(std::span<const float> lowpass, const float* x, std::size_t samples,
                 float* approximation, float* detail) {
  const auto n = static_cast<std::ptrdiff_t>(samples);
  const auto taps = static_cast<std::ptrdiff_t>(lowpass.size());
  const Floats origin = load(x);
  const auto filter = [&](std::ptrdiff_t i, auto position) PRODROME_INLINED {
    Floats low = zeros();
    Floats high = zeros();
    for (std::ptrdiff_t k = 0; k < taps; k += 2) {
      const Floats later = load(x, position(2 * i + 1 - k)) - origin;
      const Floats earlier = load(x, position(2 * i - k)) - origin;
      low = low + (splat(lowpass[k]) * later + splat(lowpass[k + 1]) * earlier);
      high = high + (splat(lowpass[taps - 2 - k]) * earlier - splat(lowpass[taps - 1 - k]) * later);
    }
    store(MulAdd(origin, splat(1.41421356F), low), approximation, i);
    store(high, detail, i);
  };
  for (std::ptrdiff_t i = 0; i < (n + taps - 1) / 2; ++i) {
    if (2 * i + 2 >= taps && 2 * i + 1 < n) {
      filter(i, [](std::ptrdiff_t t) { return t; });
    } else {
      filter(i, [n](std::ptrdiff_t t) { return t < 0 ? -1 - t : HWY_MIN(t, 2 * n - 1 - t); });
    }
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(split_level);

namespace {

using Complex = std::complex<double>;

/// The roots of a polynomial whose coefficients rise in degree, by Durand and Kerner's iteration.
std::vector<Complex> roots_of(const std::vector<double>& coefficients) {
  std::vector<Complex> roots(coefficients.size() - 1);
  for (std::size_t i = 0; i < roots.size(); ++i) roots[i] = std::pow(Complex(0.4, 0.9), i);
  for (int round = 0; round < 100; ++round) {
    for (Complex& root : roots) {
      Complex value = 0;
      for (std::size_t i = coefficients.size(); i-- > 0;) value = value * root + coefficients[i];
      for (const Complex& other : roots)
        value /= &other == &root ? coefficients.back() : root - other;
      root -= value;
    }
  }
  return roots;
}

/// Daubechies' (1988) construction: `order` zeros at -1, and for each root y of the sum of
/// C(order - 1 + k, k) y^k the solution of z + 1/z = 2 - 4y that lies inside the unit circle.
std::vector<float> daubechies_lowpass(int order) {
  std::vector<double> binomials = {1};
  for (int k = 1; k < order; ++k) binomials.push_back(binomials.back() * (order - 1 + k) / k);
  std::vector<Complex> zeros(order, -1);
  for (const Complex y : roots_of(binomials)) {
    const Complex z = 1.0 - 2.0 * y + 2.0 * std::sqrt(y * y - y);
    zeros.push_back(std::abs(z) < 1 ? z : 1.0 / z);
  }
  std::vector<Complex> filter = {std::sqrt(2.0)};
  for (const Complex zero : zeros) {
    filter.insert(filter.begin(), 0);
    for (std::size_t k = 0; k < filter.size(); ++k) {
      filter[k] = (filter[k] - zero * (k + 1 < filter.size() ? filter[k + 1] : 0)) / (1.0 - zero);
    }
  }
  std::vector<float> taps(filter.size());
  for (std::size_t k = 0; k < taps.size(); ++k) taps[k] = static_cast<float>(filter[k].real());
  return taps;
}

class WaveletLevel : public Work {
 public:
  WaveletLevel(Windows& windows, int order)
      : approximation(halved(windows, order), windows.schedule),
        detail(halved(windows, order), windows.schedule),
        input_(windows),
        lowpass_(daubechies_lowpass(order)) {}

  void on_channel(std::size_t /*channel*/) override {
    HWY_DYNAMIC_DISPATCH(split_level)
    (lowpass_, input_.x(), input_.samples, approximation.values.data(), detail.values.data());
  }

  Windows approximation;
  Windows detail;

 private:
  static WindowShape halved(const Windows& windows, int order) {
    return {windows.channels, (windows.samples + 2 * static_cast<std::size_t>(order) - 1) / 2,
            windows.rate_hz / 2, windows.step_s};
  }

  const Windows& input_;
  std::vector<float> lowpass_;
};

std::vector<std::string> subband_names(int levels) {
  std::vector<std::string> names;
  for (int level = 1; level <= levels; ++level) names.push_back(fmt::format("d{}", level));
  names.push_back(fmt::format("a{}", levels));
  return names;
}

}  // namespace

void SubbandOptions::declare(Options& options) {
  options.add_enum("wavelet", wavelet, {"db1", "db2", "db3", "db4", "db5", "db6", "db7", "db8"},
                   "The Daubechies wavelet; db1 is Haar's.");
  options.add("levels", levels, "The depth of the transform.").at_least(1).at_most(20);
  options.add("keep", keep,
              "The sub-bands to use, of the details d1 (finest) to d<levels> and the approximation "
              "a<levels>. Empty: all.");
  options.check([this] {
    const std::vector<std::string> names = subband_names(levels);
    for (const std::string& name : keep) {
      if (std::find(names.begin(), names.end(), name) != names.end()) continue;
      throw UsageError(fmt::format("unknown sub-band {}", quote(name)), suggest(name, names));
    }
  });
}

std::vector<Subband> SubbandOptions::attach(Windows& windows) const {
  const int order = static_cast<int>(wavelet) + 1;
  // PyWavelets' dwt_max_level: any deeper, and every coefficient would feel the window's ends.
  windows.require_samples(static_cast<std::size_t>(2 * order - 1) << levels);
  std::vector<Subband> bands;
  Windows* rest = &windows;
  for (const std::string& name : subband_names(levels)) {
    Windows* band = rest;
    if (name.front() == 'd') {
      auto& level = rest->shared<WaveletLevel>(std::to_string(order), order);
      band = &level.detail;
      rest = &level.approximation;
    }
    if (keep.empty() || std::find(keep.begin(), keep.end(), name) != keep.end()) {
      bands.push_back({name, band});
    }
  }
  return bands;
}

}  // namespace prodrome::dsp
#endif
