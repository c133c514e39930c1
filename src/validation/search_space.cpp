#include "validation/search_space.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/process/outside_program.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kMostSettings = 10'000;

/// A null takes an axis, or all of them, out of a grid that the config inherits. An axis inside an
/// object gets a path as its name, such as "options.depth".
Json read_grid(const Json& given) {
  Json grid = Json::object();
  if (given.is_null()) return grid;
  for (const Json::Member& axis : given.members()) {
    if (axis.second.is_null()) continue;
    if (axis.second.is_object()) {
      const Json inner = at_key(axis.first, [&] { return read_grid(axis.second); });
      for (const auto& [key, values] : inner.members()) grid[axis.first + "." + key] = values;
      continue;
    }
    at_key(axis.first, [&] {
      if (axis.first == "type") {
        throw UsageError("the type cannot be tuned", "Run one experiment for each type.");
      }
      if (!axis.second.is_array() || axis.second.items().empty()) {
        throw UsageError("it is not a list of values to try", "Give one, such as [1, 10, 100].");
      }
    });
    grid[axis.first] = axis.second;
  }
  return grid;
}

Option grid_option(std::string key, Json& grid, std::string help) {
  return {std::move(key), std::move(help), Json::parse(R"({"type": ["object", "null"],
                          "additionalProperties": {"type": ["array", "object", "null"], "minItems": 1}})"),
          [&grid](const Json& given) { grid = read_grid(given); }, [&grid] { return grid; }};
}

/// `base` with each combination of the grid's values. The last axis changes fastest.
template <class Kind>
std::vector<Choice<Kind>> variants(const Choice<Kind>& base, const Json& grid) {
  if (grid.members().empty()) return {base};
  if (!base) throw UsageError("there is nothing to tune", "Add that section to the config.");
  std::vector<Json> specs = {base.spec()};
  for (const auto& [key, values] : grid.members()) {
    if (specs.size() * values.items().size() > kMostSettings) {
      throw UsageError(fmt::format("the grid has more than {} settings", kMostSettings),
                       "Try fewer values.");
    }
    std::vector<Json> extended;
    for (const Json& spec : specs) {
      for (const Json& value : values.items()) {
        Json* target = &extended.emplace_back(spec);
        for (const std::string_view part : split(key, '.')) target = &(*target)[part];
        *target = value;
      }
    }
    specs = std::move(extended);
  }
  return std::vector<Choice<Kind>>(specs.begin(), specs.end());
}

}  // namespace

void TuningOptions::declare(Options& options) {
  options.add(grid_option("model", model,
                          R"(Values to try for options of the model, such as {"c": [1, 10]}.)"));
  options.add(grid_option("selection", selection, "Values to try for options of the selection."));
  options
      .add("preictal", preictal,
           "Lengths of the preictal period to train with, each judged by its own labels. The test "
           "windows keep those of labels.preictal.")
      .above(0);
  options.add_enum("metric", metric,
                   {"auc", "accuracy", "balanced_accuracy", "f1", "kappa", "mcc", "brier"},
                   "The window metric that decides, over all the folds' labelled windows.");
  options.add_enum("on", on, {"seizures", "shuffled", "test"},
                   "The folds that decide: the training time less one seizure at a time, the "
                   "training windows shuffled, or the test folds themselves, which is flagged.");
  options.add("folds", folds, "How many folds, if they are shuffled.").at_least(2).at_most(1000);
  options.add("repeats", repeats, "How often shuffled folds are dealt anew. All are pooled.")
      .at_least(1)
      .at_most(1000);
}

void FitOptions::check() const {
  for (const Json::Member& axis : tuning.model.members())
    at_key("tuning.model." + axis.first, [&] { model->check_tunable(axis.first); });
  if (selection && model->signal()) {
    throw UsageError("selection", "the model reads raw windows, which have no columns to select",
                     "Set it to null.");
  }
  const SearchSpace space(*this);
  if (!tuning.preictal.empty() && tuning.on == TuningFolds::test) {
    throw UsageError("tuning.preictal", "it is chosen inside the training time, and not on `test`",
                     "To compare lengths on the test data, sweep labels.preictal.");
  }
  if (ensemble.groups != 1 && balance != Balance::undersample) {
    throw UsageError("ensemble.groups", "the groups come from undersampling",
                     R"(Set validation.balance to "undersample", or ensemble.groups to 1.)");
  }
}

OutsidePrograms FitOptions::programs() const {
  // The settings of a grid mostly differ in their options alone, and so share a program.
  std::map<std::string, std::shared_ptr<const OutsideProgram>> distinct;
  const auto add = [&](const auto& learner) {
    for (const auto& program : learner ? learner->programs() : OutsidePrograms()) {
      const Launch& launch = program->launch;
      distinct.try_emplace(
          Json(Json::Array{launch.command, launch.threads, program->may_be_cached}).dump(),
          program);
    }
  };
  const SearchSpace space(*this);
  add(model);
  add(selection);
  for (const Choice<Model>& variant : space.models) add(variant);
  for (const Selection& variant : space.selections) add(variant.selector);
  OutsidePrograms all;
  all.reserve(distinct.size());
  for (const auto& entry : distinct) all.push_back(entry.second);
  return all;
}

std::vector<std::size_t> Setting::columns(std::vector<std::size_t> ranking) const {
  if (size) ranking.resize(std::min<std::size_t>(*size, ranking.size()));
  return ranking;
}

SearchSpace::SearchSpace(const FitOptions& options)
    : models(at_key("tuning.model", [&] { return variants(options.model, options.tuning.model); })),
      setting{{options.selection}, std::nullopt, options.model},
      is_open(!options.tuning.model.members().empty() || !options.tuning.preictal.empty() ||
              !options.tuning.selection.members().empty()) {
  for (const Choice<Selector>& selector : at_key("tuning.selection", [&] {
         return variants(options.selection, options.tuning.selection);
       })) {
    selections.push_back({selector});
    is_open = is_open || (selector && !selector->sizes().empty());
  }
}

SequenceOptions SearchSpace::longest_sequence() const {
  SequenceOptions longest = setting.model->sequence_options();
  if (!is_open) return longest;
  for (const Choice<Model>& model : models) {
    const SequenceOptions own = model->sequence_options();
    longest = {std::max(longest.length, own.length),
               {std::max(longest.max_gap.seconds, own.max_gap.seconds)},
               longest.shuffled || own.shuffled};
  }
  return longest;
}

}  // namespace prodrome
