#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/core/json.hpp"

namespace prodrome {

/// How far a number may lie from the expected one.
struct Tolerance {
  /// A key of a subject's results, such as "window_auc" or "window_metrics.brier". It covers the
  /// keys within it, and the same metric of each run and of the cohort. Empty for every number.
  std::string metric;
  double amount = 0;
  /// Whether `amount` is a percentage of the expected value.
  bool percent = false;

  /// From "window_auc=0.01", "false_alarms_per_hour=5%" or "0.001". Throws UsageError.
  static Tolerance parse(std::string_view text);
};

struct ComparisonOptions {
  /// The one with the longest metric applies, and of equals the last. Without one, numbers must
  /// agree to nine digits.
  std::vector<Tolerance> tolerances;
  /// Metrics that are not compared at all.
  std::vector<std::string> ignored;
};

/// The flags and failures, the cohort, or one subject.
struct ComparedPart {
  std::string name;
  std::size_t values = 0;
  /// A line for each, such as "window_auc: expected 0.9, got 0.8 (-0.1, allowed 0.01)".
  std::vector<std::string> differences;
};

struct Comparison {
  std::vector<ComparedPart> parts;
  /// What is no difference itself but may explain one: other settings, inputs or versions.
  std::vector<std::string> context;

  [[nodiscard]] std::size_t differences() const;
};

/// Throws unless `document` is results, or a sweep, with the flags and the named subjects that a
/// comparison needs.
void check_comparable(const Json& document);

/// Compares two results, or two sweeps. Only the metrics that `expected` holds are compared, so it
/// may be trimmed; the flags and the lists of subjects must agree in both directions. Throws
/// UsageError for a metric that neither has, and Error if there is nothing to compare.
Comparison compare_results(const Json& expected, const Json& actual,
                           const ComparisonOptions& options = {});

std::string comparison_text(const Comparison& comparison);
/// A JUnit XML report with one test case for each part.
std::string comparison_junit(const Comparison& comparison, const std::string& suite);

}  // namespace prodrome
