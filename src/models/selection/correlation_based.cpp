#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "models/selection/information.hpp"
#include "prodrome/models/selection.hpp"

namespace prodrome::models {
namespace {

/// Symmetric uncertainties between columns, each computed when first needed.
class Correlations {
 public:
  explicit Correlations(std::span<const DiscreteColumn> columns)
      : columns_(columns), known_(columns.size()) {}

  const std::vector<double>& with(std::size_t column) {
    std::vector<double>& row = known_[column];
    const DiscreteColumn& a = columns_[column];
    for (const DiscreteColumn& b : columns_.subspan(row.size())) {
      row.push_back(b.is_constant() ? 0
                                    : 2 * mutual_information(a, b) / (a.entropy() + b.entropy()));
    }
    return row;
  }

 private:
  std::span<const DiscreteColumn> columns_;
  std::vector<std::vector<double>> known_;
};

struct Subset {
  std::vector<std::size_t> columns;
  double with_label = 0;
  double between_pairs = 0;

  /// k r̄_cf / √(k + k (k − 1) r̄_ff).
  [[nodiscard]] double merit() const {
    return with_label / std::sqrt(static_cast<double>(columns.size()) + 2 * between_pairs);
  }
};

/// Hall 1999, "Correlation-based feature selection for machine learning", by best-first search.
class CorrelationBased final : public Selector {
 public:
  void declare(Options& options) override {
    options
        .add("patience", patience_,
             "Subsets extended in a row without gain before the search ends.")
        .at_least(1)
        .at_most(1000);
    Selector::declare(options);
  }

  [[nodiscard]] std::vector<std::size_t> select(const TrainingSet& data,
                                                Random /*random*/) const override {
    const std::vector<DiscreteColumn> columns = cut_by_label(data);
    const std::vector<Relevance> relevance = relevances(columns, data);
    Correlations correlations(columns);

    std::multimap<double, Subset, std::greater<>> open = {{0, Subset()}};
    std::set<std::vector<std::size_t>> extended;
    std::vector<std::size_t> best;
    double best_merit = 0;
    for (int stale = 0; stale < patience_ && !open.empty();) {
      const Subset parent = std::move(open.extract(open.begin()).mapped());
      std::vector<std::size_t> members = parent.columns;
      std::sort(members.begin(), members.end());
      if (!extended.insert(members).second) continue;
      ++stale;
      for (std::size_t c = 0; c < columns.size(); ++c) {
        if (columns[c].is_constant() || std::binary_search(members.begin(), members.end(), c))
          continue;
        Subset child = parent;
        for (const std::size_t member : members)
          child.between_pairs += correlations.with(member)[c];
        child.with_label += relevance[c].symmetric_uncertainty;
        child.columns.push_back(c);
        const double merit = child.merit();
        if (merit > best_merit + 1e-5) {
          best = child.columns;
          best_merit = merit;
          stale = 0;
        }
        open.emplace(merit, std::move(child));
        if (open.size() > columns.size() + patience_) open.erase(std::prev(open.end()));
      }
    }
    return best.empty() ? std::vector{most_relevant(data)} : best;
  }

 private:
  /// For data in which no column is worth a cut. The model still needs one.
  static std::size_t most_relevant(const TrainingSet& data) {
    const std::vector<Relevance> all = relevances(cut_evenly(data.features.view(), 2), data);
    const auto less = [](const Relevance& a, const Relevance& b) {
      return a.information < b.information;
    };
    return std::max_element(all.begin(), all.end(), less) - all.begin();
  }

  int patience_ = 5;
};

}  // namespace

std::unique_ptr<Selector> make_correlation_based() { return std::make_unique<CorrelationBased>(); }

}  // namespace prodrome::models
