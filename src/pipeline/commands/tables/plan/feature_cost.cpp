#include <algorithm>
#include <ctime>

#include "pipeline/commands/tables/plan/cost.hpp"
#include "prodrome/features/extraction.hpp"
#include "prodrome/signal/artifacts.hpp"
#include "signal/buffers.hpp"
#include "simd/lanes.hpp"

namespace prodrome {
namespace {

/// Red noise, since the entropies take longer on a smooth signal.
Matrix noise(std::size_t channels, std::size_t samples) {
  Matrix block(channels, samples);
  Random random(1);
  double level = 0;
  for (float& value : block.values())
    value = static_cast<float>(level = 0.95 * level + random.uniform(-10, 10));
  return block;
}

}  // namespace

double feature_seconds(const Config& config, const SignalShape& raw) {
  // Enough for the filters' set-up not to count, in whole batches of windows.
  constexpr double kLeastSamples = 100'000;
  const std::size_t windows = dsp::round_up(
      std::max<std::size_t>(config.windows.count(kLeastSamples / raw.rate_hz), 1), dsp::kMaxLanes);
  const double length_s = config.windows.end_s(windows - 1);
  const Matrix block = noise(raw.channels.size(), dsp::kSliceSamples);
  const FeaturePlan plan(config.features, config.signals, config.windows, raw);

  const std::clock_t start = std::clock();
  const auto extraction = plan.open(windows);
  std::vector<SignalTap> taps = extraction->taps();
  ArtifactStatistics artifacts;
  std::unique_ptr<SignalSink> meter;
  if (config.artifacts.factor) {
    meter = open_artifact_meter(config.signals.shape(config.artifacts.signal, raw), config.windows,
                                windows, config.artifacts.span, artifacts);
    taps.push_back({config.artifacts.signal, meter.get()});
  }
  const auto sink = config.signals.open(raw, taps);
  for (std::size_t done = 0; static_cast<double>(done) <= (length_s + 1) * raw.rate_hz;
       done += block.columns())
    sink->push(block.view());
  sink->finish();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / length_s;
}

double feature_bytes(const Config& config, const Recording& recording, const SignalShape& raw,
                     double columns) {
  constexpr double kSpoolBytes = 92e6;
  const double per_second = 4 * raw.rate_hz * static_cast<double>(raw.channels.size());
  const double spools = config.artifacts.factor ? 2 : 1;
  const double batch_s =
      dsp::kMaxLanes * (config.windows.length.seconds + 2 * config.windows.step.seconds);
  return spools * std::min(kSpoolBytes, per_second * recording.recorded_s()) +
         per_second * batch_s + 4 * columns * recording.recorded_s() / config.windows.step.seconds;
}

}  // namespace prodrome
