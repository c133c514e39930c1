#include "dataset/channels/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// Headers that differ by less than this factor cannot hide a wrong prefix of the unit.
constexpr double kHeaderFactor = 30;
/// A seizure can be ten times the size of the background, which hides that much of a factor 1000.
constexpr double kSignalFactor = 100;
/// The same where the headers' ranges are no evidence, since some programs fit them to the signal.
constexpr double kFittedSignalFactor = 300;
/// It only decides which of two sides an error calls wrong.
constexpr double kUsualAmplitudeUv = 30;

/// The larger of a / b and b / a.
double factor_between(double a, double b) { return std::max(a / b, b / a); }

template <class T, class Key = std::identity>
T median_of(std::vector<T> values, Key key = {}) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle, {}, key);
  return *middle;
}

/// The median absolute deviation, which ignores an offset and brief artifacts.
double spread_of(std::vector<double> values) {
  const double centre = median_of(values);
  for (double& value : values) value = std::abs(value - centre);
  return median_of(std::move(values));
}

double step_uv_of(const EdfSignal& signal) {
  return std::abs(signal.gain) * microvolts_per(signal.unit).value_or(1);
}

struct Measured {
  const DeclaredScale* declared = nullptr;
  double amplitude_uv = 0;
  /// The spread of the changes over about 8 ms, divided by the amplitude. It has no unit, and is
  /// higher for mains hum and amplifier noise than for EEG, and lower for drift.
  double roughness = 0;
};

/// Takes two seconds from each of a few places. Returns nothing if most of that is flat.
std::optional<Measured> measure(const DeclaredScale& declared) {
  constexpr std::size_t kPlaces = 7;
  constexpr std::size_t kMostChannels = 32;
  constexpr double kLagS = 1.0 / 128;
  const Recording& recording = *declared.recording;
  const EdfFile file(recording.files.front(), CutOffFiles::read);
  const std::vector<EdfSignal>& signals = file.header().signals;
  std::vector<std::size_t> used;
  for (std::size_t i = 0; i < signals.size() && used.size() < kMostChannels; ++i) {
    if (recording.channels[i].is_eeg &&
        (used.empty() || signals[i].samples_per_record == signals[used[0]].samples_per_record))
      used.push_back(i);
  }
  const double rate_hz = file.header().rate_hz(used[0]);
  const std::size_t total = file.header().records * signals[used[0]].samples_per_record;
  const std::size_t count = std::min(total, static_cast<std::size_t>(std::max(2 * rate_hz, 16.0)));
  const auto lag = static_cast<std::size_t>(std::max(std::round(kLagS * rate_hz), 1.0));
  if (count <= lag) return std::nullopt;

  std::vector<double> amplitudes;
  std::vector<double> roughnesses;
  Matrix block;
  for (std::size_t place = 1; place <= kPlaces; ++place) {
    file.read(used, (total - count) * place / (kPlaces + 1), count, EdfFile::Unit::microvolts,
              block);
    for (std::size_t row = 0; row < used.size(); ++row) {
      const std::vector<double> values(block.row(row).begin(), block.row(row).end());
      const double amplitude = spread_of(values);
      // A dead input still flickers by a step.
      if (amplitude < 1.5 * step_uv_of(signals[used[row]])) continue;
      std::vector<double> changes(count - lag);
      for (std::size_t i = 0; i < changes.size(); ++i) changes[i] = values[i + lag] - values[i];
      amplitudes.push_back(amplitude);
      roughnesses.push_back(spread_of(std::move(changes)) / amplitude);
    }
  }
  if (2 * amplitudes.size() < kPlaces * used.size()) return std::nullopt;
  return Measured{&declared, median_of(amplitudes), median_of(roughnesses)};
}

/// Whether the factor is 1000, 1,000,000 or the like, as between two prefixes of a unit.
bool is_power_of_1000(double factor) {
  const double power = std::log10(factor) / 3;
  return power > 0.5 && std::abs(power - std::round(power)) < 1e-3;
}

bool is_on_another_scale(const Measured& a, const Measured& b) {
  const Measured& large = a.amplitude_uv > b.amplitude_uv ? a : b;
  const Measured& small = a.amplitude_uv > b.amplitude_uv ? b : a;
  const double signal_factor = large.amplitude_uv / small.amplitude_uv;
  const double step_factor = large.declared->step_uv / small.declared->step_uv;
  const double span_factor = large.declared->span_uv / small.declared->span_uv;
  if (is_power_of_1000(step_factor) || is_power_of_1000(span_factor))
    return signal_factor >= kSignalFactor;
  // Loose electrodes can give a signal of any size, but not one that is shaped like the others.
  constexpr double kLikeShape = 2;
  return std::max(step_factor, span_factor) >= kHeaderFactor &&
         signal_factor >= kFittedSignalFactor &&
         factor_between(a.roughness, b.roughness) < kLikeShape;
}

std::vector<Measured> unlike(const Measured& reference, std::vector<Measured> all) {
  std::erase_if(all, [&](const Measured& other) { return !is_on_another_scale(other, reference); });
  return all;
}

[[noreturn]] void fail(const std::vector<Measured>& wrong, const Measured& reference) {
  const Measured& first = wrong.front();
  const Json names =
      Json::array_of(wrong, [](const Measured& m) { return m.declared->recording->name; });
  const auto evidence = [](const Measured& m) {
    return fmt::format("about {:.3g} uV (unit {}, steps of {:.3g} uV)", m.amplitude_uv,
                       quote(m.declared->unit), m.declared->step_uv);
  };
  throw Error(
      first.declared->recording->files.front().string(),
      fmt::format("its EEG is on another scale than the subject's other recordings: its amplitude "
                  "is {}, and that of {} is {}",
                  evidence(first), reference.declared->recording->name, evidence(reference)),
      fmt::format("Correct the unit or physical range in the header, or add {} to dataset.exclude.",
                  names.dump()));
}

}  // namespace

std::optional<DeclaredScale> declared_scale(const Recording& recording, const EdfHeader& header) {
  std::vector<DeclaredScale> scales;
  for (std::size_t i = 0; i < header.signals.size(); ++i) {
    const EdfSignal& signal = header.signals[i];
    if (!recording.channels.at(i).is_eeg) continue;
    const double step_uv = step_uv_of(signal);
    scales.push_back({&recording, signal.unit, step_uv,
                      std::ldexp(step_uv, static_cast<int>(8 * header.sample_bytes))});
  }
  if (scales.empty()) return std::nullopt;
  return median_of(std::move(scales), &DeclaredScale::step_uv);
}

void require_one_scale(const std::vector<DeclaredScale>& scales) {
  const auto differ_in = [&](double DeclaredScale::*size) {
    const auto [least, most] = std::ranges::minmax_element(scales, {}, size);
    return (*most).*size >= kHeaderFactor * ((*least).*size);
  };
  if (scales.empty() ||
      (!differ_in(&DeclaredScale::step_uv) && !differ_in(&DeclaredScale::span_uv)))
    return;

  std::vector<Measured> all;
  for (const DeclaredScale& scale : scales) {
    if (const auto measured = measure(scale)) all.push_back(*measured);
  }
  if (all.empty()) return;
  const Measured middle = median_of(all, &Measured::amplitude_uv);
  const std::vector<Measured> others = unlike(middle, all);
  if (others.empty()) return;
  // Most of the files can be the wrong ones.
  const auto oddness = [](const Measured& m) {
    return factor_between(m.amplitude_uv, kUsualAmplitudeUv);
  };
  const Measured usual = std::ranges::min(others, {}, oddness);
  const Measured& reference = oddness(usual) < oddness(middle) ? usual : middle;
  fail(unlike(reference, all), reference);
}

}  // namespace prodrome
