#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/core/options.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

enum class LeadGapFrom { previous_end, previous_lead_onset };

/// Which seizures lead. Its keys are in the `scoring` section, and it decides the labels too.
struct ClusterOptions {
  Duration lead_gap = minutes(30);
  LeadGapFrom lead_gap_from = LeadGapFrom::previous_end;
  /// If it is not given, scoring takes the alarm rule's memory. Training does not depend on the
  /// rule, and takes no time.
  std::optional<Duration> postictal;

  void declare(Options& options);
};

/// A lead seizure and the seizures that follow it too closely to lead.
struct Cluster {
  /// Its lead's place among the subject's seizures, and how many seizures it has.
  std::size_t lead = 0;
  std::size_t seizures = 1;
  double onset_s = 0;
  double last_end_s = 0;
  /// With the postictal time.
  double end_s = 0;
  /// Between the joins of unknown spacing on either side. Nothing of the cluster reaches further.
  Interval part;
  /// The earliest time at which the next lead seizure can begin.
  double next_lead_s = 0;
};

std::vector<Cluster> find_clusters(const Subject& subject, const ClusterOptions& options);
/// Makes each cluster last for `postictal` after its last seizure, or until the next lead or join.
void set_postictal(std::vector<Cluster>& clusters, Duration postictal);

enum class InterictalWindows : std::uint8_t { all, disjoint, farthest };

/// The `labels` section of a config.
struct LabelOptions {
  /// A config that leaves these two out takes them from its SOP and its SPH.
  Duration preictal = minutes(30);
  Duration gap = minutes(5);
  Duration margin_before = minutes(20);
  Duration margin_after = minutes(20);
  std::optional<Duration> max_gap;
  Duration min_signal_before = seconds(0);
  InterictalWindows interictal = InterictalWindows::all;
  /// Whether each window's label is the outcome of a forecast that is made at its end.
  bool as_forecast = false;

  void declare(Options& options);
};

/// Windows that are `neither` are not trained on and not in window metrics, but are scored.
enum class Label : std::uint8_t { interictal, preictal, neither };

/// A subject's windows with their labels: all that a protocol needs to know.
struct LabelledWindows {
  std::vector<Cluster> clusters;
  /// For each cluster. It has no length where the previous cluster leaves no room.
  std::vector<Interval> preictal_periods;
  std::vector<double> joins_s;
  /// How far beyond its window a row depends on the signal.
  double reach_before_s = 0;
  double reach_after_s = 0;

  /// In the order of their ends.
  std::vector<Interval> windows;
  std::vector<Label> labels;
  /// For a preictal window, its cluster; -1 for any other.
  std::vector<int> cluster_of;

  /// The continuous stretches of the recordings; without recordings, the unbroken runs of windows.
  std::vector<Interval> stretches;
  /// Whether only part of the interictal time has kept its label.
  bool thinned = false;
  /// Where subjects are pooled, the number of each window's person. Otherwise empty.
  std::vector<int> person_of;
  /// Empty for a pool.
  std::string subject;
  /// Where the labels are the outcomes of forecasts, the length of the period that each is about.
  std::optional<Duration> forecast_period;

  [[nodiscard]] std::size_t count(Label label) const;
  [[nodiscard]] std::vector<std::size_t> rows_with(Label label) const;
  /// For each cluster, how many of the windows are its preictal ones.
  [[nodiscard]] std::vector<std::size_t> preictal_counts() const;
  /// The clusters that have preictal windows.
  [[nodiscard]] std::vector<std::size_t> used_clusters() const;
  /// Whether the window shares time with a cluster, from its onset to its last seizure's end.
  [[nodiscard]] bool is_ictal(std::size_t row) const;
  /// With only these windows, which are in ascending order.
  [[nodiscard]] LabelledWindows subset(std::span<const std::size_t> rows) const;
};

LabelledWindows label_windows(const Subject& subject, std::vector<Interval> windows,
                              const ClusterOptions& clustering, const LabelOptions& options);

}  // namespace prodrome
