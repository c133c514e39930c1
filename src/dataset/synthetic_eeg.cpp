#include "dataset/synthetic_eeg.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;
constexpr double kDriftTimeS = 2 * 3600;

struct Band {
  double centre_hz;
  double width_hz;
  double microvolts;
  /// +1 if it is largest at night, -1 by day.
  double at_night;
};
constexpr std::array<Band, 4> kBands = {
    {{1, 3, 25, 1}, {6, 4, 10, 0.5}, {10, 3, 10, -1}, {22, 25, 6, -1}}};
constexpr double kBackgroundAtTenHz = 10;

}  // namespace

SyntheticEeg::SyntheticEeg(const SimulationOptions& options, std::vector<Seizure> seizures,
                           double zero_clock_s, Random random)
    : options_(options),
      seizures_(std::move(seizures)),
      zero_clock_s_(zero_clock_s),
      random_(random),
      rhythms_(options.channels),
      second_(options.channels, options.rate_hz) {
  for (auto& channel : rhythms_) {
    for (std::size_t b = 0; b < kBands.size(); ++b) {
      const double radius = std::exp(-std::numbers::pi * kBands[b].width_hz / options.rate_hz);
      const double a1 = 2 * radius * std::cos(kTwoPi * kBands[b].centre_hz / options.rate_hz);
      const double a2 = -radius * radius;
      // The variance of an AR(2) process is (1 - a2) / ((1 + a2) ((1 - a2)^2 - a1^2)).
      const double gain = std::sqrt((1 + a2) * ((1 - a2) * (1 - a2) - a1 * a1) / (1 - a2));
      channel[b] = {a1, a2, gain, 0, 0, options.drift * random_.normal()};
    }
  }
}

double SyntheticEeg::noise() { return (random_.uniform() - 0.5) * 2 * std::numbers::sqrt3; }

MatrixView SyntheticEeg::second_from(double time_s) {
  add_background(time_s);
  for (const Seizure& seizure : seizures_) {
    const double ahead_s = seizure.onset_s - time_s;
    if (ahead_s <= 0 && time_s < seizure.end_s) {
      add_wave(3, 200);
    } else if (ahead_s > 0 && ahead_s <= options_.preictal.seconds && options_.effect > 0) {
      // It sets in over the first tenth of the period.
      const double ramp = std::min(1.0, 10 * (1 - ahead_s / options_.preictal.seconds));
      add_wave(10, ramp * options_.effect * kBackgroundAtTenHz * std::numbers::sqrt2);
    }
  }
  if (random_.uniform() < options_.artifacts_per_hour / 3600) add_artifact();
  return second_.view();
}

void SyntheticEeg::add_background(double time_s) {
  // The drift is an Ornstein-Uhlenbeck process, which goes on through the gaps.
  const double memory = std::exp(-(time_s - std::exchange(last_time_s_, time_s)) / kDriftTimeS);
  const double renewal = options_.drift * std::sqrt(1 - memory * memory);
  const double night = std::cos(kTwoPi * (zero_clock_s_ + time_s - 3 * 3600) / kSecondsPerDay);
  for (std::size_t c = 0; c < rhythms_.size(); ++c) {
    std::array<double, kBands.size()> sizes{};
    for (std::size_t b = 0; b < kBands.size(); ++b) {
      double& drift = rhythms_[c][b].drift;
      drift = memory * drift + renewal * random_.normal();
      sizes[b] =
          kBands[b].microvolts * std::exp(drift + options_.day_night * kBands[b].at_night * night);
    }
    for (float& sample : second_.row(c)) {
      double sum = 0;
      for (std::size_t b = 0; b < kBands.size(); ++b) {
        Rhythm& r = rhythms_[c][b];
        r.y2 = std::exchange(r.y1, r.a1 * r.y1 + r.a2 * r.y2 + r.gain * noise());
        sum += sizes[b] * r.y1;
      }
      sample = static_cast<float>(sum);
    }
  }
}

// Each channel lags the one before it, so the wave shows in phase measures as well as in power.
void SyntheticEeg::add_wave(double frequency_hz, double microvolts) {
  constexpr double kLagPerChannel = 0.9;
  const std::complex<double> turn = std::polar(1.0, kTwoPi * frequency_hz / options_.rate_hz);
  for (std::size_t c = 0; c < second_.rows(); ++c) {
    auto phasor = std::polar(microvolts, -kLagPerChannel * static_cast<double>(c));
    for (float& sample : second_.row(c)) {
      sample += static_cast<float>(phasor.imag());
      phasor *= turn;
    }
  }
}

// A blink or a movement with muscle noise on it, in about half of the channels.
void SyntheticEeg::add_artifact() {
  const double microvolts = random_.uniform(150, 600);
  for (std::size_t c = 0; c < second_.rows(); ++c) {
    if (random_.uniform() < 0.5) continue;
    for (std::size_t i = 0; i < second_.columns(); ++i) {
      const double arch = std::sin(std::numbers::pi * static_cast<double>(i) / options_.rate_hz);
      second_(c, i) += static_cast<float>(microvolts * arch * arch * (1 + 0.3 * noise()));
    }
  }
}

}  // namespace prodrome
