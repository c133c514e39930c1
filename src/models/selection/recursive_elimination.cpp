#include <algorithm>
#include <numeric>

#include "models/common.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/models/selection.hpp"

namespace prodrome::models {
namespace {

constexpr const char* kRemedy =
    "Rank by a linear or tree model of features, such as random_forest or logistic.";

/// Guyon et al. 2002, doi:10.1023/A:1012487302797.
class RecursiveElimination final : public Selector {
 public:
  void declare(Options& options) override {
    options.add("columns", columns_, "Most columns to keep.").at_least(1);
    options
        .add("step", step_, "Share of the remaining columns dropped in a round, but at least one.")
        .at_least(0)
        .at_most(1);
    add_choice(options, "model", model_, "The model whose importances rank the columns.");
    Selector::declare(options);
    options.check([this] {
      if (model_->has_importances()) return;
      throw UsageError("the model " + quote(model_.type()) + " gives no importances", kRemedy);
    });
  }

  [[nodiscard]] OutsidePrograms programs() const override { return model_->programs(); }

  [[nodiscard]] Json decisive_options(const Json& spec) const override {
    Json decisive = spec;
    decisive["model"] = model_->decisive_options(spec.at("model"));
    return decisive;
  }

  [[nodiscard]] std::vector<std::size_t> select(const TrainingSet& data,
                                                Random random) const override {
    std::vector<std::size_t> kept(data.features.columns());
    std::iota(kept.begin(), kept.end(), 0);
    const std::size_t wanted = std::min<std::size_t>(columns_, kept.size());
    do {
      const TrainingSet part{gather_columns(data.features.view(), kept), data.labels, data.weights};
      std::vector<std::size_t> order =
          descending_order(model_->fit(part, random.fork(kept.size()))->importances());
      // Whether an outside program gives any shows only now.
      if (order.empty()) throw UsageError("selection.model", "it gives no importances", kRemedy);
      const auto dropped = static_cast<std::size_t>(step_ * static_cast<double>(kept.size()));
      order.resize(std::max(wanted, kept.size() - std::max<std::size_t>(dropped, 1)));
      for (std::size_t& position : order) position = kept[position];
      kept = std::move(order);
    } while (kept.size() > wanted);
    return kept;
  }

 private:
  int columns_ = 50;
  double step_ = 0.2;
  Choice<Model> model_{Json("random_forest")};
};

}  // namespace

std::unique_ptr<Selector> make_recursive_elimination() {
  return std::make_unique<RecursiveElimination>();
}

}  // namespace prodrome::models
