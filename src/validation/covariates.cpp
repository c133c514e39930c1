#include "prodrome/validation/covariates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

const std::vector<std::string> kCovariates = {"time_of_day", "time_since_seizure"};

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

/// A `*` in `pattern` stands for any text.
bool matches(std::string_view pattern, std::string_view name) {
  const std::vector<std::string_view> parts = split(pattern, '*');
  if (parts.size() < 2) return pattern == name;
  if (!name.starts_with(parts.front())) return false;
  name.remove_prefix(parts.front().size());
  for (std::size_t i = 1; i + 1 < parts.size(); ++i) {
    const std::size_t at = name.find(parts[i]);
    if (at == std::string_view::npos) return false;
    name.remove_prefix(at + parts[i].size());
  }
  return name.ends_with(parts.back());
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
  return {"time_since_seizure/log"};
}

Matrix covariate_values(Covariate covariate, const Subject& subject,
                        std::span<const Interval> windows) {
  if (!subject.joins_s.empty()) {
    throw Error(fmt::format("the spacing of its recordings is unknown, so it has no {}",
                            kCovariates[static_cast<std::size_t>(covariate)]),
                "Use --set 'covariates=[]' for such data.");
  }
  return covariate == Covariate::time_of_day ? time_of_day(subject, windows)
                                             : time_since_seizure(subject, windows);
}

std::optional<double> time_of_day_at_zero(const Subject& subject) {
  const std::optional<double> clock_s =
      subject.recordings.empty() ? subject.zero_clock_s : subject.recordings.front().clock_at(0);
  if (!clock_s) return std::nullopt;
  return std::fmod(*clock_s, kSecondsPerDay);
}

void TrendOptions::declare(Options& options) {
  options.add("spans", spans, "Each chosen column gets its trailing mean over each of these.")
      .above(0);
  options.add("baseline", baseline, "If given, the trailing mean over this is taken off each.")
      .above(0);
  options.add("columns", columns,
              "The names of the chosen columns, in which * stands for any text. Empty for all.");
  options.add("keep_features", keep_features,
              "Whether the model also reads the features themselves, and not only their means and "
              "the covariates.");
}

double TrendOptions::reach_s() const {
  if (spans.empty()) return 0;
  return std::max(std::ranges::max(spans, {}, &Duration::seconds).seconds,
                  baseline.value_or(Duration()).seconds);
}

std::vector<std::size_t> TrendOptions::chosen(const std::vector<std::string>& names) const {
  std::vector<std::size_t> places;
  if (spans.empty()) return places;
  for (const std::string& pattern : columns) {
    if (std::ranges::none_of(names, [&](const auto& name) { return matches(pattern, name); })) {
      throw UsageError(
          "trends.columns", "no column is named " + quote(pattern),
          suggest(pattern, std::span(names).first(std::min<std::size_t>(names.size(), 30))));
    }
  }
  for (std::size_t c = 0; c < names.size(); ++c) {
    const auto is_it = [&](const std::string& pattern) { return matches(pattern, names[c]); };
    if (columns.empty() || std::ranges::any_of(columns, is_it)) places.push_back(c);
  }
  return places;
}

// Nothing is ever subtracted from a sum, so that one huge value leaves no trace once it has passed.
// A span is the rows before `pivot`, whose sums up to it are in `tails`, and those from it on.
std::vector<double> trailing_means(std::span<const double> values,
                                   std::span<const Interval> windows,
                                   std::span<const double> joins_s, Duration span) {
  std::vector<double> means(values.size());
  std::vector<double> tails(values.size() + 1);
  std::size_t first = 0;
  std::size_t pivot = 0;
  double head = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double time_s = windows[row].end_s;
    for (; !joins_s.empty() && joins_s.front() < time_s; joins_s = joins_s.subspan(1)) first = row;
    while (first < row && windows[first].end_s <= time_s - span.seconds + kTimeTolerance) ++first;
    head += values[row];
    if (first >= pivot) {
      pivot = row + 1;
      head = tails[pivot] = 0;
      for (std::size_t i = pivot; i-- > first;) tails[i] = tails[i + 1] + values[i];
    }
    means[row] = (tails[first] + head) / static_cast<double>(row + 1 - first);
  }
  return means;
}

}  // namespace prodrome
