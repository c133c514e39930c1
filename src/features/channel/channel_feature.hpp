#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>

#include "features/shared/wavelet.hpp"
#include "features/windows.hpp"

namespace prodrome::dsp {

/// How to compute a feature of the present channel: one value per lane for each of its parts.
struct Measure {
  std::function<void(std::span<Lanes> out)> compute;
  /// Suffixes of the columns' names, such as bands.
  std::vector<std::string> parts = {""};
};

/// A measure of one part, from `formula(lane)`.
template <class Formula>
Measure per_lane(const Windows& windows, Formula formula) {
  return {[lanes = windows.lanes, formula](std::span<Lanes> out) {
    for (std::size_t lane = 0; lane < lanes; ++lane) out[0][lane] = formula(lane);
  }};
}

/// A measure whose value some shared work holds.
inline Measure copy_of(const Lanes& values) {
  return {[&values](std::span<Lanes> out) { out[0] = values; }};
}

/// A feature that each channel has by itself.
class ChannelFeature : public Feature {
 public:
  [[nodiscard]] std::unique_ptr<Columns> attach(Windows& windows,
                                                const std::string& label) const override;

 protected:
  [[nodiscard]] virtual Measure measure(Windows& windows) const = 0;

  std::optional<SubbandOptions> subbands_;
};

/// A feature of a channel's samples, which can as well be a wavelet sub-band's coefficients.
class TimeFeature : public ChannelFeature {
 public:
  void declare(Options& options) override;
};

/// A feature that is an amount of power or amplitude, and so may be wanted as a logarithm.
class AmountFeature : public ChannelFeature {
 protected:
  void declare_log(Options& options) {
    options.add("log", log_, "Take the logarithm to base 10, with -30 as the least value.");
  }
  [[nodiscard]] double scaled(double value) const {
    // std::log10 takes twice as long.
    return log_ ? std::log(std::max(value, 1e-30)) * std::numbers::log10e : value;
  }

 private:
  bool log_ = false;
};

/// The entry of a time-domain feature that has no options of its own.
CatalogEntry<Feature> time_feature(std::string type, std::string summary,
                                   std::function<Measure(Windows&)> measure, Prose prose = {});

}  // namespace prodrome::dsp
