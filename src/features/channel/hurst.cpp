#include <cmath>
#include <numbers>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/hurst.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Adds, for each of kBoxes boxes that is not flat, the range of the summed deviations over the
/// root of their sum of squares, and counts it. Each box is taken about its first sample, so a flat
/// one is exactly 0. Several go in step because each sum waits for the one before.
template <std::size_t kBoxes>
HWY_INLINE void add_ranges(const float* x, std::size_t size, Floats& total, Floats& boxes) {
  struct Box {
    Floats origin, mean, walk, lowest, highest, squares;
  } all[kBoxes];
  const auto each = [&](auto use) PRODROME_INLINED {
    PRODROME_UNROLL
    for (std::size_t b = 0; b < kBoxes; ++b) use(all[b], x + b * size * kLanes);
  };
  each([](Box& box, const float* y) PRODROME_INLINED {
    box.origin = load(y);
    box.mean = box.walk = box.lowest = box.highest = box.squares = zeros();
  });
  for (std::size_t t = 1; t < size; ++t) {
    each([t](Box& box, const float* y)
             PRODROME_INLINED { box.mean = box.mean + (load(y, t) - box.origin); });
  }
  const Floats share = splat(1 / static_cast<float>(size));
  each([&](Box& box, const float* /*y*/) PRODROME_INLINED { box.mean = box.mean * share; });
  for (std::size_t t = 0; t < size; ++t) {
    each([t](Box& box, const float* y) PRODROME_INLINED {
      const Floats deviation = load(y, t) - box.origin - box.mean;
      box.walk = box.walk + deviation;
      box.lowest = Min(box.lowest, box.walk);
      box.highest = Max(box.highest, box.walk);
      box.squares = MulAdd(deviation, deviation, box.squares);
    });
  }
  each([&](Box& box, const float* /*y*/) PRODROME_INLINED {
    const auto varies = box.squares > zeros();
    total = total + IfThenElseZero(varies, (box.highest - box.lowest) / Sqrt(box.squares));
    boxes = boxes + IfThenElseZero(varies, splat(1.0F));
  });
}

/// The mean of R/S over the boxes that are not flat, where S is the sample standard deviation.
Lanes mean_rescaled_range(const float* x, std::size_t samples, std::size_t size) {
  constexpr std::size_t kInStep = kLanes == 16 ? 4 : 2;
  Floats total = zeros();
  Floats boxes = zeros();
  std::size_t first = 0;
  for (; first + kInStep * size <= samples; first += kInStep * size) {
    add_ranges<kInStep>(x + first * kLanes, size, total, boxes);
  }
  for (; first + size <= samples; first += size)
    add_ranges<1>(x + first * kLanes, size, total, boxes);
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
  struct Box {
    std::size_t size;
    double log_size;
    double expected;
  };

  [[nodiscard]] Measure measure(Windows& windows) const override {
    windows.require_samples(16);
    std::vector<Box> boxes;
    for (int i = 0; i < 15; ++i) {
      const double n = std::nearbyint(std::pow(windows.count(), 0.375 + i / 60.0));
      const auto size = static_cast<std::size_t>(n);
      if (!boxes.empty() && boxes.back().size == size) continue;
      boxes.push_back({size, std::log(n), corrected_ ? expected_rescaled_range(n) : 1});
    }
    return {[&windows, boxes, base = corrected_ ? 0.5 : 0](std::span<Lanes> out) {
      std::array<LineFit, kMaxLanes> fits;
      for (const Box& box : boxes) {
        const Lanes ranges =
            HWY_DYNAMIC_DISPATCH(mean_rescaled_range)(windows.x(), windows.samples, box.size);
        for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
          if (ranges[lane] > 0) fits[lane].add(box.log_size, std::log(ranges[lane] / box.expected));
        }
      }
      for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
        out[0][lane] = fits[lane].has_slope() ? base + fits[lane].slope() : 0.5;
      }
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
       std::make_unique<Hurst>}};
}

}  // namespace prodrome::dsp
#endif
