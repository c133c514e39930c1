#include "pipeline/store/imported/partitions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "prodrome/core/duration.hpp"
#include "prodrome/validation/covariates.hpp"
#include "validation/spacing.hpp"

namespace prodrome::imported {
namespace {

/// For each window, the time at which its unbroken stretch starts.
std::vector<double> stretch_starts(const Subject& subject, std::span<const Interval> windows) {
  const double no_gap_s = longest_step_s(windows);
  std::vector<double> starts_s(windows.size());
  for (std::size_t i = 0; i < windows.size(); ++i) {
    const bool continues =
        i > 0 && windows[i].end_s - windows[i - 1].end_s <= no_gap_s &&
        subject.part_at(windows[i].end_s) == subject.part_at(windows[i - 1].end_s) &&
        subject.recording_before(windows[i].end_s) ==
            subject.recording_before(windows[i - 1].end_s);
    starts_s[i] = continues ? starts_s[i - 1] : windows[i].start_s;
  }
  return starts_s;
}

}  // namespace

std::vector<Partition> partitions_of(const Subject& subject, std::span<const Interval> windows) {
  std::vector<Partition> partitions;
  const auto cut_by = [&](const std::string& where, const auto& piece_of) {
    Partition partition{where};
    for (std::size_t i = 1; i <= windows.size(); ++i) {
      if (i == windows.size() || piece_of(i) != piece_of(i - 1)) partition.ends.push_back(i);
    }
    if (std::ranges::find(partitions, partition.ends, &Partition::ends) == partitions.end())
      partitions.push_back(std::move(partition));
  };
  const std::vector<double> starts_s = stretch_starts(subject, windows);
  cut_by("over the whole record", [](std::size_t /*i*/) { return 0; });
  cut_by("in each recording",
         [&](std::size_t i) { return subject.recording_before(windows[i].end_s); });
  cut_by("in each group", [&](std::size_t i) { return subject.part_at(windows[i].end_s); });
  cut_by("in each unbroken stretch", [&](std::size_t i) { return starts_s[i]; });

  const double midnight_s = -time_of_day_at_zero(subject).value_or(0);
  const std::vector<std::function<double(std::size_t)>> origins = {
      [&](std::size_t /*i*/) { return midnight_s; }, [&](std::size_t /*i*/) { return starts_s[0]; },
      [&](std::size_t i) { return starts_s[i]; }};
  for (const int span_h : {1, 24}) {
    const double span_s = hours(span_h).seconds;
    for (const auto& origin_s : origins) {
      for (const auto time_s : {&Interval::start_s, &Interval::end_s}) {
        cut_by(span_h == 1 ? "in each hour" : "in each day", [&](std::size_t i) {
          const double since_s = windows[i].*time_s - origin_s(i) + kTimeTolerance;
          return origin_s(i) + std::floor(since_s / span_s) * span_s;
        });
      }
    }
  }
  std::ranges::stable_sort(partitions, std::greater(),
                           [](const Partition& partition) { return partition.ends.size(); });
  return partitions;
}

}  // namespace prodrome::imported
