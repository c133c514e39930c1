#pragma once

#include <functional>
#include <string>
#include <vector>

#include "report/content.hpp"
#include "report/statistics/signed_rank.hpp"

namespace prodrome {

/// A figure in which runs are compared.
struct PairedMeasure {
  std::string_view key;
  Heading heading;
  std::function<Metric(const Metrics&)> of;
};

/// One measure in a later run against the first, over the subjects for which both define it.
struct PairedTest {
  std::string run;
  /// Its key in results.json, and its name in a table.
  std::string measure;
  std::string title;
  int decimals = 3;
  std::size_t subjects = 0;
  double first_mean = 0;
  double mean = 0;
  SignedRankTest test;
  /// Over all the tests of the report.
  std::optional<double> p_holm;
};

std::vector<PairedTest> paired_tests(const std::vector<RunContent>& runs,
                                     const std::vector<PairedMeasure>& measures);

/// Why the runs may not be comparable, in whole sentences.
std::vector<std::string> comparison_warnings(const std::vector<RunContent>& runs);

}  // namespace prodrome
