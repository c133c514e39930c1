#include "pipeline/commands/sweep/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/experiment/subject_scoring.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// Compared in order: how many subjects have a value, the criterion, and what breaks a tie.
using Merit = std::tuple<int, double, double>;

std::optional<std::pair<double, double>> merit_of(const BriefResult& result, Criterion criterion) {
  const double quiet = -result.false_alarms_per_hour.value_or(0);
  if (criterion == Criterion::window_auc && result.window_auc) return {{*result.window_auc, quiet}};
  if (criterion == Criterion::per_window && result.seizure_sensitivity) {
    return {{*result.seizure_sensitivity, result.window_specificity.value_or(0)}};
  }
  if (criterion == Criterion::gain && result.sensitivity)
    return {{*result.sensitivity - result.time_in_warning.value_or(0), quiet}};
  if (criterion == Criterion::corner && result.sensitivity) {
    return {{-std::hypot(1 - *result.sensitivity, 1 - result.specificity_from_rate.value_or(1)),
             -result.time_in_warning.value_or(0)}};
  }
  return std::nullopt;
}

/// The first of the best settings for the subjects from `first` to before `end`.
const Tried& best_for(const Search& search, Criterion criterion, std::size_t first,
                      std::size_t end) {
  const auto total = [&](const Tried& tried) {
    Merit sum;
    for (std::size_t s = first; s < end; ++s) {
      if (!tried.results[s]) continue;
      ++std::get<0>(sum);
      if (const auto merit = merit_of(*tried.results[s], criterion)) {
        std::get<0>(sum) += static_cast<int>(search.subjects.size());
        std::get<1>(sum) += merit->first;
        std::get<2>(sum) += merit->second;
      }
    }
    return sum;
  };
  return *std::ranges::max_element(search.tried, {}, total);
}

/// Shared scores record the first setting that needed them, so nothing may be left to inherit.
Config scoring_in_full(const Config& config) {
  return only_sections(Config(config.resolved()), kScoringSections);
}

void add_new(std::vector<Exclusion>& all, const std::vector<Exclusion>& more) {
  for (const Exclusion& one : more) {
    if (std::ranges::find(all, one.name, &Exclusion::name) == all.end()) all.push_back(one);
  }
}

void try_rules(Workspace& workspace, std::size_t number, Search& search) {
  const SettingGroup& group = search.groups[number];
  for (const std::vector<std::size_t>& batch : group.rules_by_training()) {
    const Config config = group.config_with(batch.front());
    CohortScores cohort = workspace.scores(config);
    const Json trained_with = trained_rule(cohort);
    const Config used = settle_scoring(scoring_in_full(config), cohort);
    const bool is_first = search.tried.empty();
    const std::size_t first = search.tried.size();
    std::vector<Choice<AlarmRule>> rules;
    for (const std::size_t i : batch) {
      rules.push_back(group.rules[i]);
      search.tried.push_back({number, i});
      if (i != batch.front()) prepare_for_rule(cohort, rules.back(), trained_with);
      cohort.provenance.flags.add(scoring_flags(rules.back(), used.labels, used.scoring));
    }
    if (is_first) search.provenance = cohort.provenance;
    search.provenance.flags.add(cohort.provenance.flags);
    add_new(search.provenance.failed, cohort.provenance.failed);
    add_new(search.provenance.not_evaluated, cohort.provenance.not_evaluated);
    std::vector<Random> randoms;
    randoms.reserve(cohort.subjects.size());
    for (const SubjectScores& scores : cohort.subjects)
      randoms.push_back(onset_stream(cohort.provenance, scores.subject.name));
    const CohortGrid grid = score_grid(cohort.subjects, randoms, rules, used.labels, used.scoring);
    search.cohort_ceiling.include(grid.ceiling);
    for (std::size_t own = 0; own < cohort.subjects.size(); ++own) {
      const std::string& name = cohort.subjects[own].subject.name;
      const auto known = std::ranges::find(search.subjects, name);
      const auto s = static_cast<std::size_t>(known - search.subjects.begin());
      if (known == search.subjects.end()) search.subjects.push_back(name);
      search.ceilings.resize(search.subjects.size());
      search.ceilings[s].include(grid.subjects[own].ceiling);
      const std::vector<BriefResult>& results = grid.subjects[own].results;
      for (std::size_t i = 0; i < results.size(); ++i) {
        search.tried[first + i].results.resize(search.subjects.size());
        search.tried[first + i].results[s] = results[i];
      }
    }
  }
}

}  // namespace

const std::vector<std::string>& criterion_names() {
  static const std::vector<std::string> names = {"gain", "corner", "per_window", "window_auc"};
  return names;
}

Criterion criterion_named(const std::string& name) {
  const auto found = std::ranges::find(criterion_names(), name);
  if (found == criterion_names().end())
    throw UsageError(fmt::format("unknown criterion {}", quote(name)),
                     suggest(name, criterion_names()));
  return static_cast<Criterion>(found - criterion_names().begin());
}

Search try_settings(Workspace& workspace, std::vector<SettingGroup> groups) {
  Search search{std::move(groups)};
  for (std::size_t number = 0; number < search.groups.size(); ++number) {
    if (search.groups.size() > 1)
      log_info(fmt::format("settings: part {} of {}", number + 1, search.groups.size()));
    try_rules(workspace, number, search);
  }
  for (Tried& tried : search.tried) tried.results.resize(search.subjects.size());
  std::ranges::sort(search.tried, {},
                    [](const Tried& tried) { return std::pair(tried.group, tried.rule); });
  std::erase_if(search.provenance.not_evaluated, [&](const Exclusion& one) {
    return std::ranges::count(search.subjects, one.name) > 0;
  });
  return search;
}

Json best_results(Workspace& workspace, const Search& search, Criterion criterion, ChooseFor whom,
                  const Rescoring& changes) {
  const std::size_t count = search.subjects.size();
  const Tried& overall = best_for(search, criterion, 0, count);
  // By the training that each needs, so that one set of scores is in memory at a time.
  std::map<std::size_t, std::vector<std::pair<const Tried*, std::size_t>>> wanted;
  for (std::size_t s = 0; s < count; ++s) {
    const Tried& best = whom == ChooseFor::cohort ? overall : best_for(search, criterion, s, s + 1);
    wanted[best.group].emplace_back(&best, s);
  }

  Provenance provenance = search.provenance;
  std::vector<SubjectOutcome> results(count);
  std::string key;
  CohortScores stored;
  for (const auto& [number, choices] : wanted) {
    for (const auto& [tried, s] : choices) {
      const Config config = search.groups[number].config_with(tried->rule);
      if (std::exchange(key, Workspace::training_key(config)) != Workspace::training_key(config))
        stored = workspace.scores(config);
      CohortScores own{stored.provenance, {}, stored.has_inner_scores};
      for (const SubjectScores& scores : stored.subjects) {
        if (scores.subject.name == search.subjects[s]) own.subjects.push_back(scores);
      }
      if (own.subjects.empty()) {
        provenance.not_evaluated.push_back(
            {search.subjects[s], "it cannot be with the setting that is best for the cohort"});
        continue;
      }
      const Config used = settle_scoring(scoring_in_full(with_settings(config, changes)), own);
      results[s] = evaluate_subject(own.subjects.front(), used, own.provenance, search.ceilings[s]);
      results[s].metrics.setting = search.setting(*tried);
      results[s].metrics.trained_in = workspace.trained(config).string();
      if (whom == ChooseFor::cohort) provenance.config = own.provenance.config;
    }
  }
  std::erase_if(results, [](const SubjectOutcome& result) { return result.metrics.runs.empty(); });
  Json document =
      results_document(provenance, results,
                       whom == ChooseFor::cohort ? search.cohort_ceiling : sum_of(search.ceilings));
  document["setting"] = whom == ChooseFor::cohort ? search.setting(overall) : Json();
  return document;
}

}  // namespace prodrome
