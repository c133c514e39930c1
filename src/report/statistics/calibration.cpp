#include "report/statistics/calibration.hpp"

#include <algorithm>
#include <limits>

#include "scoring/forecast/forecast_metrics.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kBlocks = 20;

struct BinCounts {
  /// For each block of each record.
  std::vector<Tally> blocks;
  /// How many of the forecasts can be chosen so that no two periods overlap.
  double trials = 0;
};

/// The highest value in each of `bins`.
std::vector<double> upper_edges(std::vector<Forecast> all,
                                const std::vector<ReliabilityBin>& bins) {
  std::ranges::sort(all, {}, &Forecast::value);
  std::vector<double> edges;
  edges.reserve(bins.size());
  std::size_t below = 0;
  for (const ReliabilityBin& bin : bins) {
    below += static_cast<std::size_t>(bin.windows);
    edges.push_back(all.at(below - 1).value);
  }
  return edges;
}

void add_counts(const ForecastRecord& record, const std::vector<double>& edges,
                std::vector<BinCounts>& counts) {
  std::vector<double> free_from_s(edges.size(), std::numeric_limits<double>::lowest());
  for (BinCounts& own : counts) own.blocks.resize(own.blocks.size() + kBlocks);
  for (std::size_t i = 0; i < record.forecasts.size(); ++i) {
    const Forecast& now = record.forecasts[i];
    const std::size_t bin = std::ranges::lower_bound(edges, now.value) - edges.begin();
    Tally& block =
        std::span(counts[bin].blocks).last(kBlocks)[i * kBlocks / record.forecasts.size()];
    block = {block.count + (now.happened ? 1 : 0), block.total + 1};
    if (now.time_s + kTimeTolerance < free_from_s[bin]) continue;
    ++counts[bin].trials;
    free_from_s[bin] = now.time_s + record.period_s;
  }
}

}  // namespace

std::vector<CalibrationBin> calibration_bins(std::span<const ForecastRecord> records) {
  std::vector<Forecast> all;
  for (const ForecastRecord& record : records)
    all.insert(all.end(), record.forecasts.begin(), record.forecasts.end());
  const std::vector<ReliabilityBin> plain = tenths(all);
  const std::vector<double> edges = upper_edges(std::move(all), plain);
  std::vector<BinCounts> counts(plain.size());
  for (const ForecastRecord& record : records) add_counts(record, edges, counts);

  std::vector<CalibrationBin> bins;
  bins.reserve(plain.size());
  for (std::size_t b = 0; b < plain.size(); ++b) {
    const double weight = counts[b].trials / plain[b].windows;
    for (Tally& block : counts[b].blocks) block = {block.count * weight, block.total * weight};
    bins.push_back({plain[b], robust_share_interval(counts[b].blocks)});
  }
  return bins;
}

}  // namespace prodrome
