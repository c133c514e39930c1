#pragma once

#include <optional>

#include "prodrome/signal/step.hpp"

namespace prodrome::dsp {

CatalogEntry<Step> fir_step();
CatalogEntry<Step> butterworth_step();
CatalogEntry<Step> notch_step();
CatalogEntry<Step> resample_step();
CatalogEntry<Step> derivative_step();
CatalogEntry<Step> analytic_step();
CatalogEntry<Step> zscore_step();
CatalogEntry<Step> reference_step();

/// The options of a high-pass, low-pass or band-pass filter.
struct Passband {
  std::optional<double> low_hz;
  std::optional<double> high_hz;

  void declare(Options& options);
  void check(double rate_hz) const;
};

/// Throws UsageError, naming `key`, unless the frequency lies below half the rate.
void check_below_nyquist(std::string_view key, double frequency_hz, double rate_hz);

}  // namespace prodrome::dsp
