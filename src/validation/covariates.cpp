#include "prodrome/validation/covariates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

const std::vector<std::string> kCovariates = {"time_of_day", "time_since_seizure", "seizure_rate"};

constexpr std::array kRateSpans = {hours(24), hours(7 * 24), hours(30 * 24)};

std::vector<Covariate> read_covariates(const Json& list) {
  std::vector<Covariate> covariates;
  for (const std::string& name : list.as_vector<std::string>()) {
    const auto found = std::ranges::find(kCovariates, name);
    if (found == kCovariates.end())
      throw UsageError("there is no covariate " + quote(name), suggest(name, kCovariates));
    const auto covariate = static_cast<Covariate>(found - kCovariates.begin());
    if (std::ranges::count(covariates, covariate) == 0) covariates.push_back(covariate);
  }
  return covariates;
}

/// Two harmonics, so that a linear model can have two peaks a day, or a narrow one.
Matrix time_of_day(const Subject& subject, std::span<const Interval> windows) {
  const double zero_s = time_of_day_at_zero(subject).value_or(0);
  Matrix values(windows.size(), 4);
  for (std::size_t row = 0; row < windows.size(); ++row) {
    const double days = std::fmod(zero_s + windows[row].end_s, kSecondsPerDay) / kSecondsPerDay;
    const double phase = 2 * std::numbers::pi * days;
    values(row, 0) = static_cast<float>(std::sin(phase));
    values(row, 1) = static_cast<float>(std::cos(phase));
    values(row, 2) = static_cast<float>(std::sin(2 * phase));
    values(row, 3) = static_cast<float>(std::cos(2 * phase));
  }
  return values;
}

Matrix time_since_seizure(const Subject& subject, std::span<const Interval> windows) {
  Matrix values(windows.size(), 1);
  auto next = subject.seizures.begin();
  double last_s = windows.empty() ? 0 : windows.front().start_s;
  for (std::size_t row = 0; row < windows.size(); ++row) {
    const double time_s = windows[row].end_s;
    // Strictly before: a seizure of no length at a window's end is the one that it is to predict.
    for (; next != subject.seizures.end() && next->end_s < time_s - kTimeTolerance; ++next)
      last_s = next->end_s;
    values(row, 0) = static_cast<float>(std::log1p((time_s - last_s) / hours(1).seconds));
  }
  return values;
}

/// How the rate of seizures, decayed over each span, compares with their rate so far.
Matrix seizure_rate(const Subject& subject, std::span<const Interval> windows) {
  Matrix values(windows.size(), kRateSpans.size());
  if (windows.empty() || subject.seizures.empty()) return values;
  const double start_s = std::min(windows.front().start_s, subject.seizures.front().onset_s);
  for (std::size_t c = 0; c < kRateSpans.size(); ++c) {
    const double span_s = kRateSpans.at(c).seconds;
    auto next = subject.seizures.begin();
    double rate_per_s = 0;
    double last_s = start_s;
    for (std::size_t row = 0; row < windows.size(); ++row) {
      const double time_s = windows[row].end_s;
      for (; next != subject.seizures.end() && next->end_s < time_s - kTimeTolerance; ++next) {
        rate_per_s = rate_per_s * std::exp((last_s - next->onset_s) / span_s) + 1 / span_s;
        last_s = next->onset_s;
      }
      // One more seizure in one more day keeps the rate finite and above 0 at the start.
      const double so_far_per_s = static_cast<double>(next - subject.seizures.begin() + 1) /
                                  (time_s - start_s + kSecondsPerDay);
      values(row, c) = static_cast<float>(
          std::log1p(rate_per_s * std::exp((last_s - time_s) / span_s) / so_far_per_s));
    }
  }
  return values;
}

}  // namespace

void add_covariates(Options& options, std::string key, std::vector<Covariate>& covariates,
                    std::string help) {
  const Json name = Json::object({{"type", "string"}, {"enum", kCovariates}});
  options.add({std::move(key), std::move(help), Json::object({{"type", "array"}, {"items", name}}),
               [&covariates](const Json& list) { covariates = read_covariates(list); },
               [&covariates] {
                 return Json::array_of(covariates, [](Covariate covariate) {
                   return kCovariates[static_cast<std::size_t>(covariate)];
                 });
               }});
}

std::vector<std::string> covariate_columns(Covariate covariate) {
  if (covariate == Covariate::time_of_day)
    return {"time_of_day/sin_24h", "time_of_day/cos_24h", "time_of_day/sin_12h",
            "time_of_day/cos_12h"};
  if (covariate == Covariate::time_since_seizure) return {"time_since_seizure/log"};
  return {"seizure_rate/1d", "seizure_rate/7d", "seizure_rate/30d"};
}

std::size_t count_columns(std::span<const Covariate> covariates) {
  std::size_t count = 0;
  for (const Covariate covariate : covariates) count += covariate_columns(covariate).size();
  return count;
}

Matrix covariate_values(Covariate covariate, const Subject& subject,
                        std::span<const Interval> windows) {
  if (!subject.joins_s.empty()) {
    throw Error(fmt::format("the spacing of its recordings is unknown, so it has no {}",
                            kCovariates[static_cast<std::size_t>(covariate)]),
                "Use --set 'covariates=[]' for such data.");
  }
  if (covariate == Covariate::time_of_day) return time_of_day(subject, windows);
  if (covariate == Covariate::time_since_seizure) return time_since_seizure(subject, windows);
  return seizure_rate(subject, windows);
}

std::optional<double> time_of_day_at_zero(const Subject& subject) {
  const std::optional<double> clock_s =
      subject.recordings.empty() ? subject.zero_clock_s : subject.recordings.front().clock_at(0);
  if (!clock_s) return std::nullopt;
  return std::fmod(*clock_s, kSecondsPerDay);
}

}  // namespace prodrome
