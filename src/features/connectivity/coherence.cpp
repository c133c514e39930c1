#include <algorithm>

#include "features/catalog.hpp"
#include "features/connectivity/pairs.hpp"
#include "features/shared/channel_buffers.hpp"
#include "features/shared/spectrum.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/connectivity/coherence.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Scales each bin's coefficients, one per segment, to a sum of squares of 1.
void normalise_bins(float* z, std::size_t bins, std::size_t segments) {
  for (std::size_t k = 0; k < bins; ++k, z += 2 * segments * kLanes) {
    Floats power = zeros();
    for (std::size_t i = 0; i < 2 * segments; ++i) power = MulAdd(load(z, i), load(z, i), power);
    const Floats scale = IfThenElseZero(power > zeros(), splat(1.0F) / Sqrt(power));
    for (std::size_t i = 0; i < 2 * segments; ++i) store(load(z, i) * scale, z, i);
  }
}

Lanes sum_coherences(const float* a, const float* b, BinRange bins, std::size_t segments) {
  return sum(bins.count, [&](std::size_t k) HWY_ATTR {
    Floats re = zeros();
    Floats im = zeros();
    for (std::size_t s = 0; s < segments; ++s) {
      const std::size_t i = 2 * ((bins.first + k) * segments + s);
      re = MulAdd(load(a, i), load(b, i), MulAdd(load(a, i + 1), load(b, i + 1), re));
      im = NegMulAdd(load(a, i), load(b, i + 1), MulAdd(load(a, i + 1), load(b, i), im));
    }
    return MulAdd(re, re, im * im);
  });
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(normalise_bins);
HWY_EXPORT(sum_coherences);

namespace {

class CoherenceColumns : public Columns {
 public:
  CoherenceColumns(Windows& windows, std::vector<std::string> names, const Bands& bands,
                   Duration segment)
      : Columns(windows, Scope::pair, std::move(names)),
        windows_(windows),
        segments_(windows, {SpectrumOptions::Method::welch, segment}),
        bands_(bands.bins(segments_)),
        bins_(end_of(bands_)),
        spectra_(windows.channels, 2 * bins_ * segments_.count()) {
    windows.require_samples(2 * segments_.size() -
                            segments_.size() / 2);  // one segment always gives 1
  }

  void on_channel(std::size_t channel) override {
    const std::size_t floats = 2 * windows_.lanes;
    for (std::size_t s = 0; s < segments_.count(); ++s) {
      const float* spectrum = segments_.transform(s);
      for (std::size_t k = 0; k < bins_; ++k) {
        std::copy_n(spectrum + k * floats, floats,
                    spectra_[channel] + (k * segments_.count() + s) * floats);
      }
    }
    HWY_DYNAMIC_DISPATCH(normalise_bins)(spectra_[channel], bins_, segments_.count());
  }

  void on_batch(std::size_t /*windows*/) override {
    auto column = values.begin();
    for (const BinRange band : bands_) {
      for (std::size_t a = 0; a < windows_.channels; ++a) {
        for (std::size_t b = a + 1; b < windows_.channels; ++b, ++column) {
          *column = HWY_DYNAMIC_DISPATCH(sum_coherences)(spectra_[a], spectra_[b], band,
                                                         segments_.count());
          for (double& value : *column)
            value = std::min(value / static_cast<double>(band.count), 1.0);
        }
      }
    }
  }

 private:
  static std::size_t end_of(const std::vector<BinRange>& bands) {
    std::size_t end = 0;
    for (const BinRange band : bands) end = std::max(end, band.first + band.count);
    return end;
  }

  const Windows& windows_;
  Segments segments_;
  std::vector<BinRange> bands_;
  std::size_t bins_;
  ChannelBuffers spectra_;
};

class Coherence : public Feature {
  void declare(Options& options) override {
    Feature::declare(options);
    bands_.declare(options);
    options
        .add("segment", segment_,
             "The length of Welch's segments, of which a window must hold two.")
        .above(0);
  }

  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    std::vector<std::string> names = bands_.names;
    for (std::string& band : names) band = join_labels(label, band);
    return std::make_unique<CoherenceColumns>(windows, std::move(names), bands_, segment_);
  }

  Bands bands_;
  Duration segment_ = seconds(1);
};

}  // namespace

Catalog<Feature> coherence_features() {
  return {
      {"coherence",
       "For each band, the mean over its bins of |Pab|^2 / (Paa Pbb), from Welch's spectra of two "
       "channels. No unit. With a flat channel: 0.",
       std::make_unique<Coherence>}};
}

}  // namespace prodrome::dsp
#endif
