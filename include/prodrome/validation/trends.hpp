// Trailing means of the features, which are made when folds are. None depends on a later window.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/core/options.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

enum class TrendMean : std::uint8_t { flat, exponential };

/// The `trends` section of a config.
struct TrendOptions {
  std::vector<Duration> spans;
  std::optional<Duration> baseline;
  std::vector<std::string> columns;
  bool keep_features = true;
  TrendMean mean = TrendMean::flat;

  void declare(Options& options);

  /// How long before a window's start the signal can lie that its means depend on.
  [[nodiscard]] double reach_s() const;
  /// The names of the trends of one column, and their values: a list for each span.
  [[nodiscard]] std::vector<std::string> names_for(const std::string& column) const;
  [[nodiscard]] std::vector<std::vector<double>> of(std::span<const double> values,
                                                    std::span<const Interval> windows,
                                                    std::span<const double> joins_s) const;
  /// The places in `names` of the columns that get means. Throws UsageError if an entry of
  /// `columns` matches none.
  [[nodiscard]] std::vector<std::size_t> chosen(const std::vector<std::string>& names) const;
};

/// For each window, the mean of `values` over the windows that end in (its end − span, its end].
std::vector<double> trailing_means(std::span<const double> values,
                                   std::span<const Interval> windows,
                                   std::span<const double> joins_s, Duration span);

}  // namespace prodrome
