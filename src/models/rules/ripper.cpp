#include "models/common.hpp"
#include "models/rules/induction.hpp"
#include "models/saved.hpp"

namespace prodrome::models {
namespace {

class RuleList final : public Classifier {
 public:
  /// There is a score for each rule, and a last one for rows that none covers.
  RuleList(std::vector<Rule> rules, std::vector<float> scores)
      : rules_(std::move(rules)), scores_(std::move(scores)) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      scores[r] = scores_[first_covering(rules_, features.row(r))];
    }
  }

  [[nodiscard]] Json save() const override {
    const auto save_rule = [](const Rule& rule) {
      return Json::array_of(rule, [](const Condition& c) {
        return Json::object({{"column", c.column}, {"threshold", c.threshold}, {"above", c.above}});
      });
    };
    return Json::object({{"rules", Json::array_of(rules_, save_rule)}, {"scores", scores_}});
  }

 private:
  std::vector<Rule> rules_;
  std::vector<float> scores_;
};

class Ripper final : public Model {
 public:
  void declare(Options& options) override {
    options.add("optimizations", options_.optimizations, "Passes that try to improve each rule.")
        .at_least(0)
        .at_most(100);
    options
        .add("min_rule_weight", options_.min_rule_weight,
             "Least training weight that a rule covers.")
        .at_least(0);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    std::vector<Rule> rules = induce_rules(data, options_, random);
    std::vector<ClassWeights> reached(rules.size() + 1);
    for (std::size_t r = 0; r < data.labels.size(); ++r) {
      reached[first_covering(rules, data.features.row(r))][data.labels[r]] += data.weights[r];
    }
    std::vector<float> scores;
    scores.reserve(reached.size());
    for (const ClassWeights& weights : reached) {
      scores.push_back(total(weights) > 0 ? preictal_share(weights) : 0.5F);
    }
    return std::make_unique<RuleList>(std::move(rules), std::move(scores));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t columns) const override {
    std::vector<Rule> rules;
    for (const Json& conditions : saved.at("rules").items()) {
      Rule& rule = rules.emplace_back();
      for (const Json& c : conditions.items()) {
        rule.push_back(
            {load_column(c, "column", columns), c.get<float>("threshold"), c.get<bool>("above")});
      }
    }
    std::vector<float> scores = load_probabilities(saved, "scores", rules.size() + 1);
    return std::make_unique<RuleList>(std::move(rules), std::move(scores));
  }

 private:
  RipperOptions options_;
};

}  // namespace

std::unique_ptr<Model> make_ripper() { return std::make_unique<Ripper>(); }

}  // namespace prodrome::models
