#include "models/rules/induction.hpp"

#include <algorithm>

#include "models/trees/bins.hpp"

namespace prodrome::models {
namespace {

/// Here label 1 is the class that the rules are for.
using Samples = std::vector<Sample>;

/// The bits that name `k` of `n` things, when each is expected with probability `p`.
double subset_bits(double n, double k, double p) {
  p = std::clamp(p, 1e-12, 1 - 1e-12);
  return -k * std::log2(p) - (n - k) * std::log2(1 - p);
}

/// The bits that name a theory's errors (Quinlan 1995, "MDL and categorical theories (continued)").
/// Half of the errors are expected on the larger side.
double exception_bits(const ClassWeights& covered, const ClassWeights& uncovered) {
  struct Side {
    double size;
    double errors;
  };
  Side larger{total(covered), covered[0]};
  Side smaller{total(uncovered), uncovered[1]};
  if (larger.size <= smaller.size) std::swap(larger, smaller);
  const double expected = (larger.errors + smaller.errors) / 2;
  return std::log2(larger.size + smaller.size + 1) +
         subset_bits(larger.size, larger.errors, expected / larger.size) +
         (smaller.size > 0
              ? subset_bits(smaller.size, smaller.errors, smaller.errors / smaller.size)
              : 0);
}

/// Laplace's estimate, which unlike the plain share prefers the rule that covers more.
double precision(const ClassWeights& covered) { return (covered[1] + 1) / (total(covered) + 2); }

class Induction {
 public:
  Induction(const TrainingSet& data, const RipperOptions& options, Random random)
      : features_(data.features.view()),
        columns_(bin_columns(features_)),
        samples_(samples_of(data)),
        min_rule_weight_(options.min_rule_weight),
        random_(random) {
    const ClassWeights weights = class_weights(samples_);
    // A tie, which balancing makes exact or nearly so, goes to interictal, as in Weka's JRip.
    if (weights[0] < weights[1] * (1 + 1e-6)) {
      for (Sample& sample : samples_) sample.label = 1 - sample.label;
    }
    for (const BinnedColumn& column : columns_) {
      histogram_.for_each_cut(column, samples_, [&](auto&&...) { possible_conditions_ += 2; });
    }
  }

  /// IREP*: adds rules for what is not yet covered, until they cost 64 bits more than they save.
  void extend(std::vector<Rule>& rules) {
    double least_bits = description_bits(rules);
    for (Samples rest = uncovered(rules, samples_); class_weights(rest)[1] > 0;) {
      const auto [growing, pruning] = split(rest);
      const Rule rule = prune(grow({}, growing), pruning, precision);
      const ClassWeights covered = coverage({&rule, 1}, rest);
      if (rule.empty() || covered[1] <= covered[0]) break;
      rules.push_back(rule);
      const double bits = description_bits(rules);
      if (bits > least_bits + 64) break;
      least_bits = std::min(least_bits, bits);
      rest = uncovered({&rule, 1}, std::move(rest));
    }
    drop_costly(rules, 0);
  }

  /// Tries a replacement and a revision of each rule, both pruned for the whole list's accuracy.
  void optimize(std::vector<Rule>& rules) {
    const auto net_correct = [](const ClassWeights& covered) { return covered[1] - covered[0]; };
    for (std::size_t i = 0; i < rules.size(); ++i) {
      auto [growing, pruning] = split(uncovered(std::span(rules).first(i), samples_));
      pruning = uncovered(std::span(rules).subspan(i + 1), std::move(pruning));
      const auto bits_with = [&](const Rule& rule) {
        std::vector<Rule> trial = rules;
        trial[i] = rule;
        return drop_costly(trial, i + 1);
      };
      double least_bits = bits_with(rules[i]);
      for (const Rule& start : {Rule(), rules[i]}) {
        Rule variant = prune(grow(start, growing), pruning, net_correct);
        if (variant.empty()) continue;
        const double bits = bits_with(variant);
        if (bits >= least_bits) continue;
        least_bits = bits;
        rules[i] = std::move(variant);
      }
    }
  }

 private:
  [[nodiscard]] bool covers(std::span<const Rule> rules, const Sample& sample) const {
    return first_covering(rules, features_.row(sample.row)) < rules.size();
  }

  [[nodiscard]] Samples uncovered(std::span<const Rule> rules, Samples samples) const {
    std::erase_if(samples, [&](const Sample& sample) { return covers(rules, sample); });
    return samples;
  }

  [[nodiscard]] ClassWeights coverage(std::span<const Rule> rules, const Samples& samples) const {
    ClassWeights covered{};
    for (const Sample& sample : samples) {
      if (covers(rules, sample)) covered[sample.label] += sample.weight;
    }
    return covered;
  }

  void keep_where(const Condition& condition, Samples& samples) const {
    std::erase_if(samples, [&](const Sample& s) { return !condition.holds(features_.row(s.row)); });
  }

  /// Two thirds of each class to grow a rule on, and one third to prune it on.
  std::pair<Samples, Samples> split(Samples samples) {
    random_.shuffle(samples);
    std::pair<Samples, Samples> parts;
    std::array<std::size_t, 2> seen{};
    for (const Sample& sample : samples) {
      (++seen[sample.label] % 3 == 0 ? parts.second : parts.first).push_back(sample);
    }
    return parts;
  }

  /// The condition with the most FOIL gain, p (log precision after − log precision before).
  std::optional<Condition> best_condition(const Samples& samples) {
    const ClassWeights all = class_weights(samples);
    if (all[0] == 0 || all[1] == 0) return std::nullopt;
    const double before = all[1] / total(all);
    std::optional<Condition> best;
    double most = 1e-9;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const auto visit = [&](std::size_t below, std::size_t above, const ClassWeights& left) {
        const bool goes_above = left[1] < before * total(left);
        const ClassWeights side = goes_above ? minus(all, left) : left;
        if (total(side) < min_rule_weight_ || side[1] <= 0) return;
        const double gain = side[1] * std::log2(side[1] / total(side) / before);
        if (gain <= most) return;
        most = gain;
        best = {c, columns_[c].threshold(below, above), goes_above};
      };
      histogram_.for_each_cut(columns_[c], samples, visit);
    }
    return best;
  }

  Rule grow(Rule rule, Samples samples) {
    for (const Condition& condition : rule) keep_where(condition, samples);
    for (;;) {
      const std::optional<Condition> condition = best_condition(samples);
      if (!condition) return rule;
      rule.push_back(*condition);
      keep_where(*condition, samples);
    }
  }

  /// The shortest beginning of `rule` that is worth most on `samples`.
  [[nodiscard]] Rule prune(Rule rule, Samples samples, double (*worth)(const ClassWeights&)) const {
    if (rule.empty() || samples.empty()) return rule;
    std::vector<double> worths;
    for (const Condition& condition : rule) {
      keep_where(condition, samples);
      worths.push_back(worth(class_weights(samples)));
    }
    rule.resize(descending_order(worths).front() + 1);
    return rule;
  }

  /// Halved, as Cohen does, because many conditions say nearly the same.
  [[nodiscard]] double rule_bits(const Rule& rule) const {
    const auto k = static_cast<double>(rule.size());
    const double length_bits = k > 1 ? std::log2(k) + 2 * std::log2(std::log2(k)) : 0;
    return (length_bits + subset_bits(possible_conditions_, k, k / possible_conditions_)) / 2;
  }

  [[nodiscard]] double description_bits(std::span<const Rule> rules) const {
    const ClassWeights covered = coverage(rules, samples_);
    double bits = exception_bits(covered, minus(class_weights(samples_), covered));
    for (const Rule& rule : rules) bits += rule_bits(rule);
    return bits;
  }

  /// Removes, from the last down to `first`, each rule that costs more bits than it saves. Returns
  /// the description length of what is left.
  double drop_costly(std::vector<Rule>& rules, std::size_t first) const {
    std::vector<std::vector<const Sample*>> covered_by(rules.size());
    std::vector<std::uint32_t> times_covered(samples_.size());
    for (const Sample& sample : samples_) {
      for (std::size_t i = 0; i < rules.size(); ++i) {
        if (!covers({&rules[i], 1}, sample)) continue;
        covered_by[i].push_back(&sample);
        ++times_covered[sample.row];
      }
    }
    const ClassWeights all = class_weights(samples_);
    ClassWeights covered = coverage(rules, samples_);
    for (std::size_t i = rules.size(); i-- > first;) {
      ClassWeights without = covered;
      for (const Sample* sample : covered_by[i]) {
        if (times_covered[sample->row] == 1) without[sample->label] -= sample->weight;
      }
      const double saved = exception_bits(without, minus(all, without)) -
                           exception_bits(covered, minus(all, covered));
      if (saved > rule_bits(rules[i])) continue;
      for (const Sample* sample : covered_by[i]) --times_covered[sample->row];
      covered = without;
      rules.erase(rules.begin() + static_cast<std::ptrdiff_t>(i));
    }
    return description_bits(rules);
  }

  MatrixView features_;
  std::vector<BinnedColumn> columns_;
  Samples samples_;
  double min_rule_weight_;
  double possible_conditions_ = 0;
  Random random_;
  Histogram histogram_;
};

}  // namespace

std::size_t first_covering(std::span<const Rule> rules, std::span<const float> row) {
  const auto covers = [&](const Rule& rule) {
    return std::all_of(rule.begin(), rule.end(), [&](const Condition& c) { return c.holds(row); });
  };
  return std::find_if(rules.begin(), rules.end(), covers) - rules.begin();
}

std::vector<Rule> induce_rules(const TrainingSet& data, const RipperOptions& options,
                               Random random) {
  Induction induction(data, options, random);
  std::vector<Rule> rules;
  induction.extend(rules);
  for (int pass = 0; pass < options.optimizations; ++pass) {
    induction.optimize(rules);
    induction.extend(rules);
  }
  return rules;
}

}  // namespace prodrome::models
