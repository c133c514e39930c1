// The default spectrum keeps mains hum and slow drift out of the bands.

#include <array>

#include "prodrome/features/extraction.hpp"
#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

/// A sine in the middle of each default band. One of amplitude a has the power a^2 / 2.
constexpr std::array<double, 5> kFrequenciesHz = {2.1, 6.1, 10.3, 21.7, 37.3};
constexpr std::array<double, 5> kAmplitudes = {30, 12, 8, 8, 4};

/// The band powers of 5 s of those sines and `noise`, over their closed forms.
std::vector<double> power_ratios(const std::string& feature, double rate_hz,
                                 const std::function<double(double)>& noise) {
  const Matrix signal =
      tabulate(1, static_cast<std::size_t>(5 * rate_hz), [&](std::size_t /*c*/, double t) {
        double value = noise(t / rate_hz);
        for (std::size_t b = 0; b < kAmplitudes.size(); ++b)
          value += kAmplitudes.at(b) * wave(kFrequenciesHz.at(b), t / rate_hz, 1);
        return value;
      });
  const FeaturePlan plan({Choice<Feature>(Json::parse(feature))}, SignalSet(),
                         {seconds(5), seconds(5)}, shape_of(1, rate_hz));
  const auto extraction = plan.open(1);
  feed(*extraction->taps().at(0).sink, signal.view(), signal.columns());
  const Matrix powers = extraction->take();
  std::vector<double> ratios(kAmplitudes.size());
  for (std::size_t b = 0; b < ratios.size(); ++b)
    ratios[b] = powers(0, b) / (kAmplitudes.at(b) * kAmplitudes.at(b) / 2);
  return ratios;
}

TEST(Leakage, MainsHumChangesNoDefaultBand) {
  for (const double rate_hz : {200, 256, 400, 500, 1024}) {
    for (const double mains_hz : {49.7, 49.9, 50.0, 50.1, 59.9, 60.0, 60.3}) {
      const auto hum = [&](double time_s) { return 300 * wave(mains_hz, time_s, 0.4); };
      for (const double ratio : power_ratios(R"("band_power")", rate_hz, hum))
        EXPECT_NEAR(ratio, 1, 0.01) << rate_hz << " " << mains_hz;
    }
  }
}

TEST(Leakage, DriftAndOffsetChangeNoDefaultBand) {
  const std::vector<std::function<double(double)>> drifts = {
      [](double time_s) { return 20000 + 500 * time_s; },
      [](double time_s) { return 1000 * wave(0.03, time_s, 1); },
      [](double time_s) { return 200 * wave(0.1, time_s, 2); }};
  on_every_instruction_set([&] {
    for (const double rate_hz : {200, 256, 1024}) {
      for (const auto& drift : drifts) {
        for (const double ratio : power_ratios(R"("band_power")", rate_hz, drift))
          EXPECT_NEAR(ratio, 1, 0.02) << rate_hz;
      }
    }
  });
}

TEST(Leakage, ThePapersUntaperedPeriodogramLeaksBoth) {
  const std::string plain = R"({"type": "band_power", "method": "periodogram"})";
  EXPECT_GT(power_ratios(plain, 256, [](double t) { return 300 * wave(49.9, t); }).back(), 3);
  for (const double ratio : power_ratios(plain, 256, [](double t) { return 500 * t; }))
    EXPECT_GT(ratio, 3);
}

}  // namespace
}  // namespace prodrome::test
