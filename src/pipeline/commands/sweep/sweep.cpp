#include <fmt/core.h>

#include <algorithm>

#include "formats/csv_writer.hpp"
#include "pipeline/commands/sweep/search.hpp"
#include "pipeline/job/output_folder.hpp"

namespace prodrome {
namespace {

void add_value(CsvRow& row, const Json& value) {
  const std::string text = value.is_string() ? value.as<std::string>() : value.dump();
  value.is_number() ? row.add(Numeral{text}) : row.add(text);
}

void write_metrics(const Search& search, const std::filesystem::path& path) {
  OutputFile file(path);
  std::vector<std::string> keys;
  for (const auto& member : search.setting(search.tried.front()).members())
    keys.push_back(member.first);
  std::string text = csv_row("setting", keys, "subject", brief_columns());
  std::size_t number = 0;
  for (const Tried& tried : search.tried) {
    CsvRow setting;
    setting.add(++number);
    for (const auto& member : search.setting(tried).members()) add_value(setting, member.second);
    for (std::size_t s = 0; s < search.subjects.size(); ++s) {
      if (!tried.results[s]) continue;
      CsvRow row = setting;
      row.add(search.subjects[s]);
      for (const std::optional<double>& value : tried.results[s]->columns) row.add(Rounded{value});
      text += row.line();
    }
    file.write(std::exchange(text, {}));
  }
  file.commit();
}

struct Point {
  double rate = 0;
  double sensitivity = 0;
  double chance_sensitivity = 0;
  std::size_t setting = 0;
};

/// The seizure prediction characteristic (Winterhalder et al. 2003) of the subjects from `first` to
/// before `end`, pooled: for each SPH and SOP, the best sensitivity reached at each false-alarm
/// rate.
std::string characteristic_rows(const Search& search, const std::string& name, std::size_t first,
                                std::size_t end) {
  std::map<std::pair<double, double>, std::vector<Point>> curves;
  for (std::size_t i = 0; i < search.tried.size(); ++i) {
    const std::span results = std::span(search.tried[i].results).subspan(first, end - first);
    if (std::ranges::count(results, false, &std::optional<BriefResult>::has_value) > 0) continue;
    BriefResult sum;
    double by_chance = 0;
    for (const auto& result : results) {
      sum.lead_seizures += result->lead_seizures;
      sum.predicted += result->predicted;
      by_chance += result->chance_sensitivity.value_or(0) * result->lead_seizures;
      sum.false_alarms += result->false_alarms;
      sum.interictal_hours += result->interictal_hours;
    }
    if (sum.lead_seizures == 0 || sum.interictal_hours == 0) continue;
    const Config& config = search.groups[search.tried[i].group].config;
    // The cohort's rows have no name, and so the configured SOP.
    const ScoringOptions scoring = scoring_for(name, *config.alarms, {}, config.scoring);
    curves[{scoring.sph.seconds, scoring.sop.seconds}].push_back(
        {sum.false_alarms / sum.interictal_hours, sum.predicted / sum.lead_seizures,
         by_chance / sum.lead_seizures, i + 1});
  }
  std::string text;
  for (auto& [horizon, points] : curves) {
    std::ranges::sort(points, {},
                      [](const Point& p) { return std::tuple(p.rate, -p.sensitivity, p.setting); });
    double best = -1;
    for (const Point& point : points) {
      if (point.sensitivity <= best) continue;
      best = point.sensitivity;
      text += csv_row(name, horizon.first, horizon.second, Rounded{point.rate}, Rounded{best},
                      Rounded{point.chance_sensitivity}, point.setting);
    }
  }
  return text;
}

void check_keys(const Config& config, const DataOptions& data, const SweepOptions& options) {
  const bool only_scores = has_only_scores(data.path);
  const InputKind kind =
      only_scores ? InputKind::scores : locate_input(data.path, InputKind::features).kind;
  const bool is_diary = kind == InputKind::diary;
  const bool is_imported = is_diary || kind == InputKind::imported_features;
  const bool are_alarms = !is_diary && !data.scored.empty();
  for (const GridAxis& axis : options.grid) {
    const std::string section = axis.key.substr(0, axis.key.find_first_of(".["));
    const auto among = [&](const std::vector<std::string>& sections) {
      return std::ranges::count(sections, section) > 0;
    };
    if (are_alarms && section != "scoring") {
      throw UsageError("--grid " + axis.key, "it has no effect on a table of alarms",
                       "Try keys of the section `scoring`, or give --data the scores.");
    }
    if ((only_scores && !among(kScoringSections)) ||
        (is_imported && (among(kFeatureSections) || section == "signals")) ||
        (is_diary && section == "trends")) {
      throw UsageError("--grid " + axis.key,
                       fmt::format("it has no effect on {}", only_scores ? "scores"
                                                             : is_diary  ? "a diary"
                                                                         : "imported features"),
                       "Give --data an earlier stage, or leave that key out.");
    }
  }
  if (options.criterion == Criterion::window_auc && are_alarms) {
    throw UsageError("--choose window_auc", "a table of alarms has no scores to rank",
                     "Choose by gain, or give --data the scores.");
  }
  if (options.criterion == Criterion::per_window &&
      config.scoring.mode != ScoringMode::per_window) {
    throw UsageError("--choose per_window", "nothing is counted per window",
                     "Add --set scoring.mode=per_window.");
  }
}

}  // namespace

Json sweep(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const SweepOptions& options) {
  const Config config = asked.settled();
  if (options.grid.empty()) throw UsageError("the grid is empty", "Add --grid key.path=values.");
  Workspace workspace(data, output);
  Json grid = Json::object();
  for (const GridAxis& axis : options.grid) grid[axis.key] = axis.values;
  const Config base = workspace.completed(config, grid);
  check_keys(base, data, options);
  std::vector<SettingGroup> groups = expand_grid(base, options.grid);
  const std::string& criterion = criterion_names()[static_cast<std::size_t>(options.criterion)];
  const OutputClaim claim(output, "sweep",
                          experiment_of(Json::Array{config.resolved(), grid, criterion}, data,
                                        workspace.identity(base)),
                          {"sweep.json", "sweep.csv", "characteristic.csv", "work"});

  const Search search = try_settings(workspace, std::move(groups));
  write_metrics(search, output.folder / "sweep.csv");
  const std::size_t count = search.subjects.size();
  std::string curves = csv_row("subject", "sph_seconds", "sop_seconds", "false_alarms_per_hour",
                               "sensitivity", "chance_sensitivity", "setting") +
                       characteristic_rows(search, "", 0, count);
  for (std::size_t s = 0; s < count; ++s)
    curves += characteristic_rows(search, search.subjects[s], s, s + 1);
  write_file(output.folder / "characteristic.csv", curves);

  Json document = search.provenance.document("sweep");
  document["grid"] = grid;
  document["settings_tried"] = search.tried.size();
  document["chosen_by"] = criterion;
  document["subjects"] = search.subjects;
  document["best_for_cohort"] =
      best_results(workspace, search, options.criterion, ChooseFor::cohort);
  document["best_per_subject"] =
      best_results(workspace, search, options.criterion, ChooseFor::subject);
  write_file(output.folder / "sweep.json", document.pretty());
  return document;
}

}  // namespace prodrome
