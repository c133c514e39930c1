#include <fmt/core.h>
#include <xgboost/c_api.h>
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <algorithm>
#include <limits>

#include "models/batched.hpp"
#include "models/common.hpp"
#include "models/one_thread.hpp"
#include "models/trees/tree.hpp"

namespace prodrome::models {
namespace {

void check(int status) {
  if (status == 0) return;
  const std::string message = XGBGetLastError();  // a stack trace follows the first line
  throw Error("XGBoost failed: " + message.substr(0, message.find('\n')),
              "Check the model's options and the free memory.");
}

using Handle = std::unique_ptr<void, int (*)(void*)>;

constexpr std::size_t kBatchValues = 4 << 20;

/// Binning many rows frees hundreds of MB in pieces, which the allocator would keep.
void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// XGBoost keeps only the rows' bins: a byte for each value, where its plain matrix takes eight
/// more. It goes through the batches several times.
Handle binned_matrix(const BatchedRows& rows) {
  const OneThread one_thread;
  void* created = nullptr;
  check(XGProxyDMatrixCreate(&created));
  const Handle proxy(created, XGDMatrixFree);
  struct Batch {
    void* proxy;
    const BatchedRows& rows;
    std::vector<float> labels;
    Matrix values;
    std::size_t first = 0;
    int status = 0;
  } batch{proxy.get(), rows, {rows.labels.begin(), rows.labels.end()}};
  const auto reset = [](void* self) { static_cast<Batch*>(self)->first = 0; };
  const auto next = [](void* self) {
    Batch& b = *static_cast<Batch*>(self);
    const std::size_t count =
        std::min(1 + kBatchValues / b.rows.columns, b.labels.size() - b.first);
    if (count == 0) return 0;
    b.values = b.rows.read(b.first, count);
    const std::string array = fmt::format(
        R"({{"data": [{}, true], "shape": [{}, {}], "typestr": "<f4", "version": 3}})",
        reinterpret_cast<std::uintptr_t>(b.values.values().data()), count, b.rows.columns);
    b.status |= XGProxyDMatrixSetDataDense(b.proxy, array.c_str());
    b.status |= XGDMatrixSetFloatInfo(b.proxy, "label", &b.labels[b.first], count);
    b.status |= XGDMatrixSetFloatInfo(b.proxy, "weight", &b.rows.weights[b.first], count);
    b.first += count;
    return 1;
  };
  check(XGQuantileDMatrixCreateFromCallback(&batch, proxy.get(), nullptr, reset, next,
                                            R"({"missing": NaN, "nthread": 1, "max_bin": 256})",
                                            &created));
  Handle matrix(created, XGDMatrixFree);
  check(batch.status);
  batch.values = {};
  if (rows.labels.size() * rows.columns > kBatchValues) release_freed_memory();
  return matrix;
}

/// Trains, and returns XGBoost's own description of the model.
Json boost(const Handle& matrix, const Json& parameters, int rounds) {
  const OneThread one_thread;

  void* created = nullptr;
  const std::array cached = {matrix.get()};
  check(XGBoosterCreate(cached.data(), cached.size(), &created));
  const Handle booster(created, XGBoosterFree);
  for (const auto& [name, value] : parameters.members()) {
    const std::string text = value.is_string() ? value.as<std::string>() : value.dump();
    check(XGBoosterSetParam(booster.get(), name.c_str(), text.c_str()));
  }
  for (int round = 0; round < rounds; ++round) {
    check(XGBoosterUpdateOneIter(booster.get(), round, matrix.get()));
  }
  bst_ulong size = 0;
  const char* text = nullptr;
  check(XGBoosterSaveModelToBuffer(booster.get(), R"({"format": "json"})", &size, &text));
  return Json::parse({text, size});
}

/// Trees are taken out of XGBoost, so that it never has to read a model file, which may be damaged.
Tree convert_tree(const Json& source, std::span<double> importances) {
  const auto left = source.get_vector<int>("left_children");
  const auto right = source.get_vector<int>("right_children");
  const auto column = source.get_vector<int>("split_indices");
  const auto value = source.get_vector<float>("split_conditions");
  const auto gain = source.get_vector<double>("loss_changes");
  Tree tree;
  std::vector<int> queue = {0};
  while (tree.size() < queue.size()) {
    const int node = queue[tree.size()];
    if (left[node] < 0) {
      tree.push_back({.value = value[node]});
      continue;
    }
    // XGBoost goes left below its threshold, and a Node goes left up to and including its own.
    tree.push_back({static_cast<std::uint32_t>(queue.size()),
                    static_cast<std::uint32_t>(column[node]),
                    std::nextafter(value[node], std::numeric_limits<float>::lowest())});
    queue.insert(queue.end(), {left[node], right[node]});
    importances[column[node]] += gain[node];
  }
  return tree;
}

enum class Growth { depth_wise, leaf_wise };

/// Chen and Guestrin 2016, doi:10.1145/2939672.2939785.
class GradientBoosting final : public TreeModel, public FitsInBatches {
 public:
  GradientBoosting() : TreeModel(Vote::sigmoid_of_sum) {}

  void declare(Options& options) override {
    options.add("trees", trees_, "Number of boosting rounds.").at_least(1).at_most(100'000);
    options.add_enum("growth", growth_, {"depth_wise", "leaf_wise"},
                     "Split level by level, or always the leaf that gains most, as LightGBM does.");
    options
        .add("max_depth", max_depth_,
             "Depth at which a tree stops; null for 6 depth-wise and no limit leaf-wise.")
        .at_least(1)
        .at_most(30);
    options
        .add("max_leaves", max_leaves_,
             "Most leaves in a tree; null for 31 leaf-wise and no limit depth-wise.")
        .at_least(2)
        .at_most(1'000'000);
    options.add("learning_rate", learning_rate_, "Factor on each tree's output.")
        .at_least(1e-6)
        .at_most(1);
    options.add("l2", l2_, "Penalty on the squares of the leaf outputs.").at_least(0).at_most(1e12);
    options.add("min_child_weight", min_child_weight_, "Least sum of weight x p (1 - p) in a leaf.")
        .at_least(0)
        .at_most(1e12);
    options.add("row_share", row_share_, "Share of the rows drawn for each tree.")
        .at_least(1e-6)
        .at_most(1);
    options.add("column_share", column_share_, "Share of the columns drawn for each tree.")
        .at_least(1e-6)
        .at_most(1);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    const auto read = [&](std::size_t first, std::size_t count) {
      Matrix batch(count, data.features.columns());
      std::copy_n(data.features.row(first).data(), batch.values().size(), batch.values().data());
      return batch;
    };
    const BatchedRows rows{data.features.columns(), data.labels, data.weights, read};
    return grow(binned_matrix(rows), rows.columns, random);
  }

  /// The rows are binned once for all settings.
  [[nodiscard]] std::vector<std::unique_ptr<Classifier>> fit_settings(
      std::span<const Model* const> models, const BatchedRows& rows, Random random) const override {
    const Handle matrix = binned_matrix(rows);
    std::vector<std::unique_ptr<Classifier>> fitted;
    fitted.reserve(models.size());
    for (const Model* model : models) {
      fitted.push_back(
          dynamic_cast<const GradientBoosting&>(*model).grow(matrix, rows.columns, random));
    }
    return fitted;
  }

 private:
  [[nodiscard]] std::unique_ptr<Classifier> grow(const Handle& matrix, std::size_t columns,
                                                 Random random) const {
    const bool leaf_wise = growth_ == Growth::leaf_wise;
    const Json parameters = Json::object({
        {"objective", "binary:logistic"},
        {"base_score", 0.5},  // log odds of zero, so the trees alone give the score
        {"tree_method", "hist"},
        {"nthread", 1},
        {"verbosity", 0},
        {"seed", random.below(std::numeric_limits<int>::max())},
        {"grow_policy", leaf_wise ? "lossguide" : "depthwise"},
        {"max_depth", max_depth_.value_or(leaf_wise ? 0 : 6)},
        {"max_leaves", max_leaves_.value_or(leaf_wise ? 31 : 0)},
        {"eta", learning_rate_},
        {"lambda", l2_},
        {"min_child_weight", min_child_weight_},
        {"subsample", row_share_},
        {"colsample_bytree", column_share_},
    });
    const Json model = boost(matrix, parameters, trees_);
    std::vector<Tree> trees;
    std::vector<double> importances(columns);
    for (const Json& tree :
         model.at("learner").at("gradient_booster").at("model").at("trees").items()) {
      trees.push_back(convert_tree(tree, importances));
    }
    return ensemble(std::move(trees), std::move(importances));
  }

  int trees_ = 100;
  Growth growth_ = Growth::depth_wise;
  std::optional<int> max_depth_;
  std::optional<int> max_leaves_;
  double learning_rate_ = 0.3;
  double l2_ = 1;
  double min_child_weight_ = 1;
  double row_share_ = 1;
  double column_share_ = 1;
};

}  // namespace

std::unique_ptr<Model> make_gradient_boosting() { return std::make_unique<GradientBoosting>(); }

}  // namespace prodrome::models
