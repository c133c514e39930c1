#include "scoring/chance/baseline.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/newton.hpp"
#include "scoring/chance/baseline_columns.hpp"

namespace prodrome {
namespace {

using Rows = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The real onsets, and a random sample of the other candidates that is large enough to stand for
/// them all. Sampling the controls changes only the bias of a logistic model.
std::vector<std::uint32_t> sample_of(std::span<const Candidate> candidates, Random random) {
  const auto onsets =
      static_cast<double>(std::ranges::count(candidates, true, &Candidate::is_real));
  const double share = std::max(10'000.0, 100 * onsets) / static_cast<double>(candidates.size());
  std::vector<std::uint32_t> places;
  for (std::uint32_t place = 0; place < candidates.size(); ++place) {
    if (random.uniform() < share || candidates[place].is_real) places.push_back(place);
  }
  return places;
}

/// Leaves out the columns that are constant.
void standardise(std::vector<BaselineColumn>& columns) {
  std::erase_if(columns, [](const BaselineColumn& column) {
    const auto [lowest, highest] = std::ranges::minmax(column.values);
    return highest - lowest < 1e-6;
  });
  for (BaselineColumn& column : columns) {
    Eigen::Map<Eigen::ArrayXd> values(column.values.data(), std::ssize(column.values));
    values -= values.mean();
    values /= std::sqrt(values.square().mean());
  }
}

/// Of a ridge logistic model of where the real onsets are. They add up to 1.
std::vector<double> risks_of(const std::vector<BaselineColumn>& columns,
                             std::span<const Candidate> candidates) {
  const std::size_t count = candidates.size();
  TrainingSet data{Matrix(count, columns.size()), std::vector<std::uint8_t>(count),
                   std::vector<float>(count, 1)};
  std::ranges::transform(candidates, data.labels.begin(), &Candidate::is_real);
  std::vector<double> risks(count, 1);
  if (!columns.empty() && std::ranges::count(data.labels, 0) > 0) {
    for (std::size_t c = 0; c < columns.size(); ++c) {
      // A smaller column needs a larger weight, which the penalty holds back more.
      const double scale = 1 / std::sqrt(columns[c].penalty);
      for (std::size_t row = 0; row < count; ++row)
        data.features(row, c) = static_cast<float>(scale * columns[c].values[row]);
    }
    const std::vector<double> weights = models::logistic_with_free_bias(data, 1, 1e-4);
    for (std::size_t row = 0; row < count; ++row) {
      const auto values = data.features.row(row);
      const double margin =
          std::inner_product(values.begin(), values.end(), weights.begin(), weights.back());
      risks[row] = 1 / (1 + std::exp(-margin));
    }
  }
  const double total = std::accumulate(risks.begin(), risks.end(), 0.0);
  for (double& risk : risks) risk /= total;
  return risks;
}

}  // namespace

BaselineTest::BaselineTest(const Subject& subject, std::span<const Candidate> candidates,
                           std::span<const ContextStates> context, int draws, Random random)
    : places_(sample_of(candidates, random.fork("sample"))) {
  std::vector<Candidate> sample(places_.size());
  std::ranges::transform(places_, sample.begin(),
                         [&](std::uint32_t place) { return candidates[place]; });
  std::vector<BaselineColumn> columns = baseline_columns(subject, sample, context);
  standardise(columns);
  risks_ = risks_of(columns, sample);

  const Eigen::Index width = std::ssize(columns) + 1;
  rows_.assign(sample.size() * width, 1);
  Eigen::Map<Rows> rows(rows_.data(), std::ssize(sample), width);
  for (Eigen::Index c = 1; c < width; ++c)
    rows.col(c) = Eigen::VectorXd::Map(columns[c - 1].values.data(), rows.rows()).cast<float>();
  columns.clear();

  std::vector<double> cumulative(risks_.size());
  std::partial_sum(risks_.begin(), risks_.end(), cumulative.begin());
  // A column for the real onsets and for each draw, with the sum of their rows.
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(width, draws + 1);
  for (Eigen::Index own = 0; own < rows.rows(); ++own) {
    if (!sample[own].is_real) continue;
    OnsetDraws& places = onsets_.emplace_back(draws + 1);
    for (int draw = 0; draw <= draws; ++draw) {
      const Eigen::Index row =
          draw == 0 ? own
                    : std::upper_bound(cumulative.begin(), cumulative.end() - 1, random.uniform()) -
                          cumulative.begin();
      places[draw] = places_[row];
      sums.col(draw) += rows.row(row).cast<double>();
    }
  }

  // The regression is weighted by the risk. Its ridge is only for columns that repeat others.
  const Eigen::MatrixXd weighted =
      Eigen::VectorXd::Map(risks_.data(), rows.rows()).cwiseSqrt().asDiagonal() *
      rows.cast<double>();
  Eigen::MatrixXd products = 1e-8 * Eigen::MatrixXd::Identity(width, width);
  products.selfadjointView<Eigen::Lower>().rankUpdate(weighted.transpose());
  projection_.resize(sums.size());
  Eigen::MatrixXd::Map(projection_.data(), width, draws + 1) = products.ldlt().solve(sums);
}

std::vector<double> BaselineTest::explained(std::span<const std::uint8_t> is_predicted) const {
  const Eigen::Index width = std::ssize(rows_) / std::ssize(places_);
  const Eigen::Map<const Rows> rows(rows_.data(), std::ssize(places_), width);
  Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(width);
  for (Eigen::Index row = 0; row < rows.rows(); ++row) {
    if (is_predicted[places_[row]] != 0) sum += risks_[row] * rows.row(row).cast<double>();
  }
  std::vector<double> counts(projection_.size() / width);
  Eigen::RowVectorXd::Map(counts.data(), std::ssize(counts)).noalias() =
      sum * Eigen::MatrixXd::Map(projection_.data(), width, std::ssize(counts));
  return counts;
}

}  // namespace prodrome
