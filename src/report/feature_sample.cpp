#include "report/feature_sample.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "report/statistics/tsne.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kPreictalWindows = 160;
constexpr std::size_t kInterictalWindows = 320;

/// At most `most` of the rows with that label, evenly spaced.
void sample(const std::vector<Label>& labels, Label label, std::size_t most,
            std::vector<std::size_t>& rows) {
  std::vector<std::size_t> all;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (labels[row] == label) all.push_back(row);
  }
  const std::size_t count = std::min(most, all.size());
  for (std::size_t i = 0; i < count; ++i)
    rows.push_back(all[(2 * i + 1) * all.size() / (2 * count)]);
}

std::vector<std::size_t> heaviest(std::vector<ColumnWeight> weights, std::size_t most,
                                  const std::vector<std::string>& names) {
  std::ranges::stable_sort(weights, std::greater(), &ColumnWeight::value);
  std::vector<std::size_t> columns;
  for (const ColumnWeight& weight : weights) {
    if (weight.value <= 0 || columns.size() == most) break;
    const auto found = std::ranges::find(names, weight.column);
    if (found != names.end()) columns.push_back(found - names.begin());
  }
  return columns;
}

std::vector<std::size_t> choose_columns(const std::vector<std::string>& names,
                                        const SubjectContent& subject, std::string& basis) {
  // As many as a fold selects, on average.
  double selected = 0;
  for (const ColumnWeight& share : subject.selected_shares) selected += share.value;
  std::vector<std::size_t> columns =
      heaviest(subject.selected_shares, std::lround(selected), names);
  basis = "the " + counted(columns.size(), "most often selected column");
  if (!columns.empty()) return columns;
  columns = heaviest(subject.importances, 20, names);
  basis = "the " + counted(columns.size(), "most important column");
  if (!columns.empty()) return columns;
  columns.resize(names.size());
  std::iota(columns.begin(), columns.end(), 0);
  basis = "all " + counted(columns.size(), "column");
  return columns;
}

/// A constant column becomes zeros.
Matrix standardised(const Matrix& values, const std::vector<std::size_t>& columns) {
  const auto count = static_cast<double>(values.rows());
  Matrix result(values.rows(), columns.size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    double mean = 0;
    double squares = 0;
    for (std::size_t r = 0; r < values.rows(); ++r) mean += values(r, columns[c]);
    mean /= count;
    for (std::size_t r = 0; r < values.rows(); ++r)
      squares += std::pow(values(r, columns[c]) - mean, 2);
    for (std::size_t r = 0; squares > 0 && r < values.rows(); ++r)
      result(r, c) =
          static_cast<float>((values(r, columns[c]) - mean) / std::sqrt(squares / count));
  }
  return result;
}

}  // namespace

std::optional<FeatureMap> map_features(const FeatureRows& features,
                                       const std::vector<Label>& labels,
                                       const SubjectContent& subject) {
  std::vector<std::size_t> rows;
  sample(labels, Label::preictal, kPreictalWindows, rows);
  sample(labels, Label::interictal, kInterictalWindows, rows);
  if (rows.size() < 10) return std::nullopt;
  std::ranges::sort(rows);

  FeatureMap map;
  const Matrix values =
      standardised(features.read(rows), choose_columns(features.columns, subject, map.basis));
  if (std::ranges::all_of(values.values(), [](float value) { return value == 0; }))
    return std::nullopt;
  map.perplexity = std::min(30.0, static_cast<double>(rows.size() - 1) / 3);
  map.points = embed_tsne(values.view(), map.perplexity, Random(1));
  for (const std::size_t row : rows) {
    map.labels.push_back(labels[row]);
    map.times_s.push_back(features.windows[row].end_s);
  }
  return map;
}

}  // namespace prodrome
