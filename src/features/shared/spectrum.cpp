#include "features/shared/spectrum.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "signal/names.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/shared/spectrum.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// out = (x - its mean) * taper
void apply_taper(const float* x, std::span<const float> taper, float* out) {
  const Lanes total = sum(taper.size(), [&](std::size_t t) HWY_ATTR { return load(x, t); });
  const Floats mean = narrow(load(total) * splat(1 / static_cast<double>(taper.size())));
  for (std::size_t t = 0; t < taper.size(); ++t)
    store((load(x, t) - mean) * splat(taper[t]), out, t);
}

/// out = (x - its least-squares line) * taper, for an x whose mean is 0.
void detrend_and_taper(const float* x, const float* ramp, std::span<const float> taper,
                       float* out) {
  const Floats slope = narrow(
      load(sum(taper.size(), [&](std::size_t t) HWY_ATTR { return load(x, t) * splat(ramp[t]); })));
  for (std::size_t t = 0; t < taper.size(); ++t)
    store(NegMulAdd(slope, splat(ramp[t]), load(x, t)) * splat(taper[t]), out, t);
}

/// Adds each bin's squared magnitude times `scale` to `sums`, or starts them with it.
void add_power(const float* spectrum, std::size_t bins, float scale, bool is_first, float* sums) {
  for (std::size_t k = 0; k < bins; ++k) {
    const Floats re = load(spectrum, 2 * k);
    const Floats im = load(spectrum, 2 * k + 1);
    store(MulAdd(MulAdd(re, re, im * im), splat(scale), is_first ? zeros() : load(sums, k)), sums,
          k);
  }
}

/// The bins at 0 Hz and at the Nyquist frequency have no negative twin.
Lanes finish_density(std::size_t size, float* density) {
  store(load(density) * splat(0.5F), density);
  if (size % 2 == 0) store(load(density, size / 2) * splat(0.5F), density, size / 2);
  return sum(size / 2 + 1, [&](std::size_t k) HWY_ATTR { return load(density, k); });
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(apply_taper);
HWY_EXPORT(detrend_and_taper);
HWY_EXPORT(add_power);
HWY_EXPORT(finish_density);

namespace {

std::size_t segment_size(const Windows& windows, const SpectrumOptions& options) {
  windows.require_samples(4);
  if (options.method != SpectrumOptions::Method::welch) return windows.samples;
  const auto size =
      static_cast<std::size_t>((options.segment.seconds + kTimeTolerance) * windows.rate_hz);
  if (size < 4) throw UsageError("a segment has fewer than 4 samples", "Lengthen segment.");
  windows.require_samples(size);
  return size;
}

std::vector<float> unit_ramp(std::size_t size) {
  const auto n = static_cast<double>(size);
  const double norm = std::sqrt(n * (n * n - 1) / 12);
  std::vector<float> ramp(size);
  for (std::size_t t = 0; t < size; ++t)
    ramp[t] = static_cast<float>((static_cast<double>(t) - (n - 1) / 2) / norm);
  return ramp;
}

std::array<double, 2> read_edges(const Json& value) {
  const auto edges = value.as_vector<double>();
  if (edges.size() != 2 || edges[0] < 0 || edges[0] >= edges[1]) {
    throw UsageError(fmt::format("{} is not a band", value.dump()),
                     "Give its lower and upper edge in Hz, such as [8, 13].");
  }
  return {edges[0], edges[1]};
}

}  // namespace

void SpectrumOptions::declare(Options& options) {
  options.add_enum("method", method, {"hann", "periodogram", "welch"},
                   "`hann` removes the window's linear trend and tapers it, so that mains hum and "
                   "drift stay out of other bands. `periodogram` removes only the mean, and has no "
                   "taper. `welch` averages Hann segments that overlap by half, each less its "
                   "mean.");
  options.add("segment", segment, "The length of Welch's segments.").above(0);
}

Segments::Segments(Windows& windows, const SpectrumOptions& options)
    : centred_(windows.shared<Centred>()),
      rate_hz_(windows.rate_hz),
      fft_(segment_size(windows, options)) {
  if (options.method == SpectrumOptions::Method::periodogram) return;
  count_ = (windows.samples - size()) / (size() - size() / 2) + 1;
  if (options.method == SpectrumOptions::Method::hann) ramp_ = unit_ramp(size());
  tapered_ = lane_buffer(size());
  for (std::size_t t = 0; t < size(); ++t) {
    const double sine =
        std::sin(std::numbers::pi * static_cast<double>(t) / static_cast<double>(size()));
    taper_.push_back(static_cast<float>(sine * sine));
  }
}

double Segments::density_scale() const {
  const double mean_square_taper = taper_.empty() ? 1 : 3.0 / 8;
  return 2 / (rate_hz_ * mean_square_taper * static_cast<double>(size() * count_));
}

const float* Segments::prepare(std::size_t segment) {
  const float* x =
      centred_.values.data() + segment * (size() - size() / 2) * centred_.windows.lanes;
  if (taper_.empty()) return x;
  if (ramp_.empty()) {
    HWY_DYNAMIC_DISPATCH(apply_taper)(x, taper_, tapered_.data());
  } else {
    HWY_DYNAMIC_DISPATCH(detrend_and_taper)(x, ramp_.data(), taper_, tapered_.data());
  }
  return tapered_.data();
}

void Segments::write_power(float* power) {
  const auto scale = static_cast<float>(density_scale());
  for (std::size_t s = 0; s < count_; ++s)
    HWY_DYNAMIC_DISPATCH(add_power)(transform(s), bins(), scale, s == 0, power);
}

const Spectrum& Spectrum::of(Windows& windows, const SpectrumOptions& options) {
  const bool is_welch = options.method == SpectrumOptions::Method::welch;
  const std::string key = fmt::format("{} {}", static_cast<int>(options.method),
                                      is_welch ? format_duration(options.segment) : "");
  return windows.shared<Spectrum>(key, options);
}

Spectrum::Spectrum(Windows& windows, const SpectrumOptions& options)
    : segments(windows, options), density(lane_buffer(segments.bins())) {}

void Spectrum::on_channel(std::size_t /*channel*/) {
  segments.write_power(density.data());
  total = HWY_DYNAMIC_DISPATCH(finish_density)(segments.size(), density.data());
}

BinRange bins_between(const Segments& segments, double low_hz, double high_hz, std::size_t least) {
  constexpr double kRounding = 1e-9;
  const double nyquist_hz = segments.bin_hz() * static_cast<double>(segments.size()) / 2;
  if (high_hz > nyquist_hz + kRounding) {
    throw UsageError(
        fmt::format("{} Hz is above the Nyquist frequency of {:g} Hz", high_hz, nyquist_hz),
        "Lower the band's upper edge.");
  }
  const auto first_from = [&](double edge_hz) {
    return static_cast<std::size_t>(
        std::ceil(std::min(edge_hz, nyquist_hz) / segments.bin_hz() - kRounding));
  };
  if (first_from(high_hz) < first_from(low_hz) + least) {
    throw UsageError(
        fmt::format("the band from {} to {} Hz is too narrow for a spectrum in steps of {:g} Hz",
                    low_hz, high_hz, segments.bin_hz()),
        "Widen the band, or lengthen the window or segment.");
  }
  return {first_from(low_hz), first_from(high_hz) - first_from(low_hz)};
}

void Bands::declare(Options& options) {
  const auto read = [this](const Json& object) {
    *this = {{}, {}};
    for (const Json::Member& band : object.members()) {
      at_key(band.first, [&] {
        check_plain_name(band.first);
        names.push_back(band.first);
        edges_hz.push_back(read_edges(band.second));
      });
    }
    if (names.empty())
      throw UsageError("there is no band", R"(Give one, as in {"alpha": [8, 13]}.)");
  };
  const auto write = [this] {
    Json object = Json::object();
    for (std::size_t b = 0; b < names.size(); ++b)
      object[names[b]] = Json::Array{edges_hz[b][0], edges_hz[b][1]};
    return object;
  };
  options.add({"bands", "Named bands as [low, high] in Hz. A band includes its lower edge only.",
               Json::parse(R"({"type": "object", "additionalProperties": {"type": "array",
                 "items": {"type": "number"}, "minItems": 2, "maxItems": 2}})"),
               read, write});
}

std::vector<BinRange> Bands::bins(const Segments& segments) const {
  std::vector<BinRange> ranges(names.size());
  for (std::size_t b = 0; b < names.size(); ++b) {
    at_key("bands." + names[b],
           [&] { ranges[b] = bins_between(segments, edges_hz[b][0], edges_hz[b][1]); });
  }
  return ranges;
}

}  // namespace prodrome::dsp
#endif
