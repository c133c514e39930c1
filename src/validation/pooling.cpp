#include "prodrome/validation/pooling.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace prodrome {
namespace {

template <class T>
void append(std::vector<T>& all, const std::vector<T>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

/// From the first to the last time that `windows` knows of.
Interval extent(const LabelledWindows& windows) {
  Interval span{windows.windows.front().start_s, windows.windows.back().end_s};
  for (const Cluster& cluster : windows.clusters) {
    span = {std::min(span.start_s, cluster.onset_s), std::max(span.end_s, cluster.end_s)};
  }
  if (!windows.joins_s.empty()) span.end_s = std::max(span.end_s, windows.joins_s.back());
  return span;
}

}  // namespace

void add_to_pool(Study& pool, Study subject, int person) {
  LabelledWindows& all = pool.windows;
  LabelledWindows& own = subject.windows;
  double join_s = -std::numeric_limits<double>::infinity();
  double shift_s = 0;
  if (!all.windows.empty()) {
    const double apart_s = hours(24).seconds;
    join_s = std::ceil(extent(all).end_s) + apart_s;
    shift_s = join_s + apart_s - std::floor(extent(own).start_s);
    all.joins_s.push_back(join_s);
    for (Cluster& cluster : all.clusters) {
      cluster.part.end_s = std::min(cluster.part.end_s, join_s);
      cluster.next_lead_s = std::min(cluster.next_lead_s, join_s);
    }
  }
  for (std::vector<Interval>* spans : {&own.windows, &own.preictal_periods, &own.stretches}) {
    for (Interval& span : *spans) span = {span.start_s + shift_s, span.end_s + shift_s};
  }
  for (const double time_s : own.joins_s) all.joins_s.push_back(std::max(time_s + shift_s, join_s));
  for (Cluster& c : own.clusters) {
    for (double* time_s :
         {&c.onset_s, &c.last_end_s, &c.end_s, &c.part.start_s, &c.part.end_s, &c.next_lead_s}) {
      *time_s = std::max(*time_s + shift_s, join_s);
    }
  }
  const auto renumber = [&](const std::vector<int>& clusters, std::vector<int>& in_pool) {
    for (const int c : clusters)
      in_pool.push_back(c < 0 ? c : c + static_cast<int>(all.clusters.size()));
  };
  renumber(own.cluster_of, all.cluster_of);
  pool.labellings.resize(subject.labellings.size());
  for (std::size_t i = 0; i < pool.labellings.size(); ++i) {
    append(pool.labellings[i].labels, subject.labellings[i].labels);
    renumber(subject.labellings[i].cluster_of, pool.labellings[i].cluster_of);
  }
  append(all.clusters, own.clusters);
  append(all.preictal_periods, own.preictal_periods);
  append(all.windows, own.windows);
  append(all.labels, own.labels);
  append(all.stretches, own.stretches);
  all.person_of.resize(all.windows.size(), person);
  all.reach_before_s = std::max(all.reach_before_s, own.reach_before_s);
  all.reach_after_s = std::max(all.reach_after_s, own.reach_after_s);
  all.thinned = own.thinned;
  all.forecast_period = own.forecast_period;

  ArtifactEvidence& artifacts = pool.artifacts;
  for (const int piece : subject.artifacts.piece_of) {
    artifacts.piece_of.push_back(piece < 0 ? piece
                                           : piece + static_cast<int>(artifacts.thresholds.size()));
  }
  append(artifacts.peaks, subject.artifacts.peaks);
  append(artifacts.thresholds, subject.artifacts.thresholds);
}

}  // namespace prodrome
