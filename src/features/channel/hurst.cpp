#include <cmath>
#include <numbers>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/log_slope.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/hurst.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Boxes go in step because each sum waits for the one before.
constexpr std::size_t kInStep = 4;

/// Adds, for each of kBoxes boxes that is not flat, the range of the summed deviations over the
/// root of their sum of squares, and counts it. Each box is summed about its first sample, so a
/// flat one is exactly 0, and the drift of its mean is taken out of those `walks` afterwards.
template <std::size_t kBoxes>
HWY_INLINE void add_ranges(const float* x, std::size_t size, float* walks, Floats& total,
                           Floats& boxes) {
  Floats origin[kBoxes], walk[kBoxes], squares[kBoxes];
  PRODROME_UNROLL
  for (std::size_t b = 0; b < kBoxes; ++b) {
    origin[b] = load(x, b * size);
    walk[b] = squares[b] = zeros();
  }
  for (std::size_t t = 1; t < size; ++t) {
    PRODROME_UNROLL
    for (std::size_t b = 0; b < kBoxes; ++b) {
      const Floats step = load(x, b * size + t) - origin[b];
      walk[b] = walk[b] + step;
      squares[b] = MulAdd(step, step, squares[b]);
      store(walk[b], walks, t * kBoxes + b);
    }
  }
  Floats mean[kBoxes], lowest[kBoxes], highest[kBoxes];
  PRODROME_UNROLL
  for (std::size_t b = 0; b < kBoxes; ++b) {
    mean[b] = walk[b] * splat(1 / static_cast<float>(size));
    store(Sqrt(NegMulAdd(walk[b], mean[b], squares[b])), walks, b);  // spares a register
    lowest[b] = Min(Neg(mean[b]), zeros());
    highest[b] = Max(Neg(mean[b]), zeros());
  }
  Floats summed = splat(2.0F);
  for (std::size_t t = 1; t + 1 < size; ++t, summed = summed + splat(1.0F)) {
    PRODROME_UNROLL
    for (std::size_t b = 0; b < kBoxes; ++b) {
      const Floats deviation = NegMulAdd(summed, mean[b], load(walks, t * kBoxes + b));
      lowest[b] = Min(lowest[b], deviation);
      highest[b] = Max(highest[b], deviation);
    }
  }
  PRODROME_UNROLL
  for (std::size_t b = 0; b < kBoxes; ++b) {
    const auto varies = load(walks, b) > zeros();
    total = total + IfThenElseZero(varies, (highest[b] - lowest[b]) / load(walks, b));
    boxes = boxes + IfThenElseZero(varies, splat(1.0F));
  }
}

/// The mean of R/S over the boxes that are not flat, where S is the sample standard deviation.
/// `walks` has room for kInStep boxes.
Lanes mean_rescaled_range(const float* x, std::size_t samples, std::size_t size, float* walks) {
  Floats total = zeros();
  Floats boxes = zeros();
  std::size_t first = 0;
  for (; first + kInStep * size <= samples; first += kInStep * size) {
    add_ranges<kInStep>(x + first * kLanes, size, walks, total, boxes);
  }
  for (; first + size <= samples; first += size)
    add_ranges<1>(x + first * kLanes, size, walks, total, boxes);
  Lanes result{};
  store(total * splat(std::sqrt(static_cast<float>(size - 1))) / Max(boxes, splat(1.0F)), result);
  return result;
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(mean_rescaled_range);

namespace {

/// White noise's R/S, by Anis and Lloyd with Peters' factor, in the form that nolds uses.
double expected_rescaled_range(double n) {
  double total = 0;
  for (int i = 1; i < n; ++i) total += std::sqrt((n - i) / i);
  const double gammas = n <= 340 ? std::tgamma((n - 1) / 2) / std::tgamma(n / 2) : std::sqrt(2 / n);
  return (n - 0.5) / n * gammas / std::sqrt(std::numbers::pi) * total;
}

class Hurst : public TimeFeature {
 public:
  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("corrected", corrected_,
                "Divide each R/S by that expected of white noise, and add 0.5 to the slope.");
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    windows.require_samples(16);
    std::vector<std::size_t> sizes;
    std::vector<double> log_sizes;
    std::vector<double> factors;
    for (int i = 0; i < 15; ++i) {
      const double n = std::nearbyint(std::pow(windows.count(), 0.375 + i / 60.0));
      if (!sizes.empty() && sizes.back() == static_cast<std::size_t>(n)) continue;
      sizes.push_back(static_cast<std::size_t>(n));
      log_sizes.push_back(std::log(n));
      factors.push_back(corrected_ ? std::sqrt(n) / expected_rescaled_range(n) : 1);  // adds 0.5
    }
    return {
        [&windows, sizes, log_sizes, factors, ranges = std::vector<Lanes>(sizes.size()),
         walks = lane_buffer(HWY_NAMESPACE::kInStep * sizes.back())](std::span<Lanes> out) mutable {
          for (std::size_t i = 0; i < sizes.size(); ++i) {
            ranges[i] = HWY_DYNAMIC_DISPATCH(mean_rescaled_range)(windows.x(), windows.samples,
                                                                  sizes[i], walks.data());
            for (double& range : ranges[i]) range *= factors[i];
          }
          out[0] = log_slope(log_sizes, ranges, 0.5);
        }};
  }

  bool corrected_ = true;
};

}  // namespace

Catalog<Feature> hurst_features() {
  return {
      {"hurst",
       "The Hurst exponent: the least-squares slope of log mean rescaled range (R/S) against log "
       "box size, for the sizes round(n^(3/8 + i/60)), i = 0 to 14. No unit. Flat: 0.5.",
       std::make_unique<Hurst>,
       {"the Hurst exponent"}}};
}

}  // namespace prodrome::dsp
#endif
