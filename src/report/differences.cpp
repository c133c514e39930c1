#include "prodrome/report/differences.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace {

/// Allowed on top of any tolerance, so that 0.51 is within 0.01 of 0.5.
constexpr double kRounding = 1e-9;

const std::vector<std::string> kSweepResults = {"best_for_cohort", "best_per_subject"};
/// Keys that hold prose or a path, and the key by which subjects are paired.
const std::set<std::string> kNotMetrics = {"notes", "reason", "trained_in", "subject"};
/// Keys that say whose metrics follow, and so are no part of a metric's name.
const std::set<std::string> kOwners = {"runs", "pooled", "mean_over_subjects"};

bool is_sweep(const Json& document) {
  const Json* format = document.find("format");
  return format != nullptr && *format == "prodrome-sweep";
}

std::string dotted(const std::string& outer, const std::string& key) {
  return outer.empty() ? key : outer + "." + key;
}

std::string metric_within(const std::string& metric, const std::string& key) {
  return metric.empty() && kOwners.contains(key) ? metric : dotted(metric, key);
}

bool covers(const std::string& outer, const std::string& metric) {
  return outer.empty() || metric == outer || metric.starts_with(outer + ".");
}

std::string shown(const Json& value) {
  if (value.is_number()) return fmt::format("{:.10g}", value.as<double>());
  if (value.is_array()) return fmt::format("a list of {}", value.items().size());
  return value.is_object() ? "an object" : value.dump();
}

/// The `key` of each item of the document's `list`; none if it lacks that list.
std::vector<std::string> names_in(const Json& document, const char* list, const char* key) {
  std::vector<std::string> names;
  if (const Json* found = document.find(list)) {
    at_key(list, [&] {
      for (const Json& item : found->items()) names.push_back(item.get<std::string>(key));
    });
  }
  return names;
}

void check_results(const Json& results) {
  check_document(results, "results");
  (void)results.get_vector<std::string>("flags");
  (void)results.at("subjects");
  names_in(results, "failed", "name");
  names_in(results, "not_evaluated", "name");
  std::set<std::string> seen;
  for (const std::string& name : names_in(results, "subjects", "subject")) {
    if (!seen.insert(name).second)
      throw Error(fmt::format("the subject {} is listed twice", quote(name)), "Remove one.");
  }
}

void compare_names(const std::string& what, const std::vector<std::string>& expected,
                   const std::vector<std::string>& actual, ComparedPart& part) {
  for (const std::string& name : expected) {
    if (std::ranges::count(actual, name) == 0)
      part.differences.push_back(fmt::format("{}: {} is missing", what, quote(name)));
  }
  for (const std::string& name : actual) {
    if (std::ranges::count(expected, name) == 0)
      part.differences.push_back(fmt::format("{}: {} is new", what, quote(name)));
  }
}

void list_changes(const Json& expected, const Json& actual, const std::string& key,
                  std::vector<std::string>& lines) {
  if (expected == actual) return;
  if (expected.is_object() && actual.is_object()) {
    for (const auto& [name, value] : expected.members()) {
      if (const Json* other = actual.find(name))
        list_changes(value, *other, dotted(key, name), lines);
    }
  } else if (key.starts_with("inputs") || expected.is_array()) {
    lines.push_back(key + " changed");
  } else {
    lines.push_back(fmt::format("{} was {} and is {}", key, shown(expected), shown(actual)));
  }
}

class Comparer {
 public:
  explicit Comparer(const ComparisonOptions& options) : options_(options) {}

  void add(const Json& expected, const Json& actual, const std::string& prefix) {
    ComparedPart experiment{prefix + "flags and failures"};
    compare_names("flags", expected.get_vector<std::string>("flags"),
                  actual.get_vector<std::string>("flags"), experiment);
    for (const char* list : {"failed", "not_evaluated"}) {
      compare_names(list, names_in(expected, list, "name"), names_in(actual, list, "name"),
                    experiment);
    }
    for (const char* key : {"synthetic", "setting"}) {
      if (const Json* value = expected.find(key))
        compare(*value, actual.find(key), key, key, experiment);
    }
    comparison_.parts.push_back(std::move(experiment));

    if (const Json* cohort = expected.find("cohort"))
      add_metrics(prefix + "cohort", *cohort, actual.find("cohort"));
    for (const Json& subject : expected.at("subjects").items()) {
      add_metrics(prefix + subject.get<std::string>("subject"), subject, twin_of(subject, actual));
    }
    for (const Json& subject : actual.at("subjects").items()) {
      if (twin_of(subject, expected) != nullptr) continue;
      comparison_.parts.push_back(
          {prefix + subject.get<std::string>("subject"), 0, {"it is new in the actual results"}});
    }
    for (const Json* results : {&expected, &actual}) {
      for (const char* key : {"cohort", "subjects"}) {
        if (const Json* metrics = results->find(key)) collect_metrics(*metrics, "");
      }
    }
  }

  Comparison finish() {
    for (const Tolerance& tolerance : options_.tolerances) {
      if (!tolerance.metric.empty()) check_metric("--tolerance", tolerance.metric);
    }
    for (const std::string& metric : options_.ignored) check_metric("--ignore", metric);
    if (subject_metrics_ == 0 && comparison_.differences() == 0) {
      throw Error("there is no figure to compare",
                  "Give expected results that have figures of at least one subject.");
    }
    return std::move(comparison_);
  }

 private:
  static const Json* twin_of(const Json& subject, const Json& results) {
    for (const Json& other : results.at("subjects").items()) {
      if (other.at("subject") == subject.at("subject")) return &other;
    }
    return nullptr;
  }

  void add_metrics(std::string name, const Json& expected, const Json* actual) {
    ComparedPart part{std::move(name)};
    if (actual == nullptr) {
      part.differences.emplace_back("it is missing from the actual results");
    } else {
      compare(expected, actual, "", "", part);
    }
    if (expected.find("subject") != nullptr) subject_metrics_ += part.values;
    comparison_.parts.push_back(std::move(part));
  }

  void compare(const Json& expected, const Json* actual, const std::string& key,
               const std::string& metric, ComparedPart& part) const {
    const auto ignores = [&](const std::string& outer) { return covers(outer, metric); };
    if (std::ranges::any_of(options_.ignored, ignores)) return;
    if (actual != nullptr && expected.is_object() && actual->is_object()) {
      for (const auto& [name, value] : expected.members()) {
        if (kNotMetrics.contains(name)) continue;
        compare(value, actual->find(name), dotted(key, name), metric_within(metric, name), part);
      }
      return;
    }
    if (actual != nullptr && expected.is_array() && actual->is_array() &&
        expected.items().size() == actual->items().size()) {
      for (std::size_t i = 0; i < expected.items().size(); ++i) {
        compare(expected.items()[i], &actual->items()[i], fmt::format("{}[{}]", key, i), metric,
                part);
      }
      return;
    }
    ++part.values;
    std::string got = actual != nullptr ? shown(*actual) : "nothing";
    if (actual != nullptr && expected.is_number() && actual->is_number()) {
      const auto wanted = expected.as<double>();
      const double change = actual->as<double>() - wanted;
      const double allowed = allowance(metric, wanted);
      if (std::abs(change) <= allowed + kRounding * std::abs(wanted)) return;
      got += fmt::format(" ({:+.3g}, allowed {:.3g})", change, allowed);
    } else if (actual != nullptr && expected == *actual) {
      return;
    }
    part.differences.push_back(fmt::format("{}: expected {}, got {}", key, shown(expected), got));
  }

  [[nodiscard]] double allowance(const std::string& metric, double expected) const {
    if (covers("setting", metric)) return 0;  // what a sweep chose is no measurement
    Tolerance best;
    for (const Tolerance& tolerance : options_.tolerances) {
      if (covers(tolerance.metric, metric) && tolerance.metric.size() >= best.metric.size())
        best = tolerance;
    }
    return best.percent ? best.amount / 100 * std::abs(expected) : best.amount;
  }

  void collect_metrics(const Json& value, const std::string& metric) {
    if (!metric.empty()) metrics_.insert(metric);
    if (value.is_null() && !metric.empty()) undefined_.insert(metric);
    if (value.is_array()) {
      for (const Json& item : value.items()) collect_metrics(item, metric);
    } else if (value.is_object()) {
      for (const auto& [name, member] : value.members()) {
        if (!kNotMetrics.contains(name)) collect_metrics(member, metric_within(metric, name));
      }
    }
  }

  /// What lies within a null cannot be known, and one set of tolerances should serve many runs.
  void check_metric(const char* option, const std::string& metric) const {
    const auto holds_it = [&](const std::string& outer) { return covers(outer, metric); };
    if (metrics_.contains(metric) || std::ranges::any_of(undefined_, holds_it)) return;
    throw UsageError(option, fmt::format("the results have no metric {}", quote(metric)),
                     suggest(metric, std::vector(metrics_.begin(), metrics_.end())));
  }

  const ComparisonOptions& options_;
  Comparison comparison_;
  std::size_t subject_metrics_ = 0;
  std::set<std::string> metrics_;
  std::set<std::string> undefined_;
};

}  // namespace

Tolerance Tolerance::parse(std::string_view text) {
  const std::size_t equals = text.find('=');
  Tolerance tolerance;
  std::string_view value = text;
  if (equals != std::string_view::npos) {
    tolerance.metric = text.substr(0, equals);
    value.remove_prefix(equals + 1);
  }
  tolerance.percent = value.ends_with('%');
  if (tolerance.percent) value.remove_suffix(1);
  const auto amount = parse_number(value);
  if (!amount || *amount < 0 || equals == 0) {
    throw UsageError("--tolerance", fmt::format("{} is not a tolerance", quote(text)),
                     "Write it like window_auc=0.01, false_alarms_per_hour=5% or 0.001.");
  }
  tolerance.amount = *amount;
  return tolerance;
}

std::size_t Comparison::differences() const {
  std::size_t count = 0;
  for (const ComparedPart& part : parts) count += part.differences.size();
  return count;
}

void check_comparable(const Json& document) {
  if (!is_sweep(document)) return check_results(document);
  check_document(document, "sweep");
  for (const std::string& key : kSweepResults) {
    const Json& results = document.at(key);
    at_key(key, [&] { check_results(results); });
  }
}

Comparison compare_results(const Json& expected, const Json& actual,
                           const ComparisonOptions& options) {
  check_comparable(expected);
  check_comparable(actual);
  if (is_sweep(expected) != is_sweep(actual)) {
    throw UsageError("one is a sweep and the other a single run", "Give two of a kind.");
  }
  Comparer comparer(options);
  if (is_sweep(expected)) {
    for (const std::string& key : kSweepResults)
      comparer.add(expected.at(key), actual.at(key), key + "/");
  } else {
    comparer.add(expected, actual, "");
  }
  Comparison comparison = comparer.finish();
  for (const char* key : {"tool_version", "instruction_set", "config", "grid", "inputs"}) {
    if (expected.find(key) != nullptr && actual.find(key) != nullptr)
      list_changes(expected.at(key), actual.at(key), key, comparison.context);
  }
  return comparison;
}

}  // namespace prodrome
