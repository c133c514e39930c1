#include <algorithm>
#include <limits>
#include <numeric>

#include "models/common.hpp"
#include "models/selection/information.hpp"
#include "prodrome/models/selection.hpp"

namespace prodrome::models {
namespace {

enum class Scheme { quotient, difference };

/// Peng, Long and Ding 2005, doi:10.1109/TPAMI.2005.159.
class Mrmr : public Selector {
 public:
  void declare(Options& options) override {
    options.add("columns", columns_, "Most columns to keep.").at_least(1).at_most(100'000);
    options.add_enum("scheme", scheme_, {"quotient", "difference"},
                     "How relevance is set against the mean redundancy with the columns so far.");
    options.add("bins", bins_, "Intervals of equal frequency that each column is cut into.")
        .at_least(2)
        .at_most(32);
    Selector::declare(options);
  }

  [[nodiscard]] std::vector<std::size_t> select(const TrainingSet& data,
                                                Random /*random*/) const final {
    const std::vector<DiscreteColumn> columns = cut_evenly(data.features.view(), bins_);
    const std::vector<Relevance> relevance = relevances(columns, data);
    constexpr double kTaken = -std::numeric_limits<double>::infinity();
    std::vector<double> merit(columns.size());
    for (std::size_t c = 0; c < columns.size(); ++c) {
      // Nothing is redundant with a constant, which would otherwise look a good choice.
      merit[c] = relevance[c].information;
      if (columns[c].is_constant()) merit[c] = kTaken;
    }

    std::vector<double> redundancy(columns.size());
    std::vector<std::size_t> chosen;
    for (;;) {
      const std::size_t best = std::max_element(merit.begin(), merit.end()) - merit.begin();
      if (merit[best] == kTaken && !chosen.empty()) return chosen;
      chosen.push_back(best);
      if (std::ssize(chosen) == columns_) return chosen;
      merit[best] = kTaken;
      for_each_block(columns.size(), 128, [&](std::size_t first, std::size_t count) {
        for (std::size_t c = first; c < first + count; ++c) {
          if (merit[c] == kTaken) continue;
          redundancy[c] += mutual_information(columns[c], columns[best]);
          const double mean = redundancy[c] / static_cast<double>(chosen.size());
          merit[c] = scheme_ == Scheme::quotient ? relevance[c].information / std::max(mean, 1e-9)
                                                 : relevance[c].information - mean;
        }
      });
    }
  }

 protected:
  int columns_ = 50;

 private:
  Scheme scheme_ = Scheme::quotient;
  int bins_ = 5;
};

class Forward final : public Mrmr {
 public:
  void declare(Options& options) override {
    Mrmr::declare(options);
    options.add("sizes", sizes_, "Numbers of columns to try; empty for each from 1 to `columns`.")
        .at_least(1);
    options.check([this] {
      if (std::any_of(sizes_.begin(), sizes_.end(), [&](int size) { return size > columns_; })) {
        throw UsageError(R"(one of "sizes" is above "columns")", R"(Raise "columns".)");
      }
    });
  }

  [[nodiscard]] std::vector<int> sizes() const override {
    std::vector<int> sizes = sizes_;
    if (sizes.empty()) {
      sizes.resize(columns_);
      std::iota(sizes.begin(), sizes.end(), 1);
    }
    std::sort(sizes.begin(), sizes.end());
    sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
    return sizes;
  }

 private:
  std::vector<int> sizes_;
};

}  // namespace

std::unique_ptr<Selector> make_mrmr() { return std::make_unique<Mrmr>(); }
std::unique_ptr<Selector> make_forward() { return std::make_unique<Forward>(); }

}  // namespace prodrome::models
