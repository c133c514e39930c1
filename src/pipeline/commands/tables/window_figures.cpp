// The figures that read a subject's scores or features.

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/commands/tables/figures.hpp"
#include "pipeline/commands/tables/value_paths.hpp"
#include "pipeline/experiment/subject_fit.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/names.hpp"
#include "report/feature_sample.hpp"

namespace prodrome {
namespace {

std::string class_name(Label label) { return label == Label::preictal ? "Preictal" : "Interictal"; }

std::vector<std::string> selected_by(const Json& subject) {
  const Json selected = at_path(subject, "fold.selected");
  return selected.is_array() ? selected.as_vector<std::string>() : std::vector<std::string>();
}

SubjectFeatures features_of(const FigureInput& input, const Json& subject) {
  return input.runs.features(input.runs.config_of(input.experiment(), subject),
                             input.experiment().subjects, subject.get<std::string>("subject"));
}

/// The number of a category, which is added if it is new.
double place_of(std::vector<std::string>& categories, const std::string& name) {
  const auto place = std::ranges::find(categories, name) - categories.begin();
  if (place == std::ssize(categories)) categories.push_back(name);
  return static_cast<double>(place);
}

std::optional<Chart> trace_chart(const SubjectFeatures& features, const TraceRecipe& trace,
                                 Duration before) {
  constexpr double kAfterS = 60;
  if (std::ssize(features.subject.seizures) < trace.seizure) return std::nullopt;
  const Seizure& seizure = features.subject.seizures[trace.seizure - 1];
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < features.windows.size(); ++row) {
    const double time_s = features.windows[row].end_s;
    if (time_s >= seizure.onset_s - before.seconds && time_s <= seizure.end_s + kAfterS)
      rows.push_back(row);
  }
  const Matrix values = features.read_rows(rows);
  const std::string whose = fmt::format("{}, seizure {}", features.subject.name, trace.seizure);
  Chart chart{trace.heading.empty() ? whose : whose + ": " + trace.heading,
              {"Time from the onset (min)"},
              {},
              {},
              {0, (seizure.end_s - seizure.onset_s) / 60}};
  for (const auto& [label, name] : trace.columns) {
    const auto column = std::ranges::find(features.columns, name);
    if (column == features.columns.end() || rows.empty()) return std::nullopt;
    chart.y.title += (chart.y.title.empty() ? "" : ", ") + label;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      // A line does not cross a gap in the recording.
      const double time_s = features.windows[rows[i]].end_s;
      if (i == 0 || time_s > features.windows[rows[i - 1]].end_s + 1.5 * features.timing.step_s)
        chart.series.push_back({label, Mark::line});
      chart.series.back().points.push_back(
          {(time_s - seizure.onset_s) / 60, values(i, column - features.columns.begin())});
    }
  }
  if (trace.columns.size() > 1) chart.y.title = "Index";
  return chart;
}

}  // namespace

std::vector<Chart> score_charts(const FigureInput& input) {
  constexpr std::size_t kBars = 20;
  std::vector<Chart> charts;
  for (const Json* subject : input.subjects()) {
    const auto name = subject->get<std::string>("subject");
    const Config config = input.runs.config_of(input.experiment(), *subject);
    const SubjectScores tested = input.runs.scores(config, input.experiment().subjects, name);
    const std::vector<Score>& scores = tested.runs.front().scores;
    const LabelledWindows labelled =
        label_scores(tested, scores, config.scoring.clustering, config.labels);
    Chart& chart = charts.emplace_back(Chart{name, {"Score"}, {"Share of the class %"}});
    for (const Label label : {Label::interictal, Label::preictal}) {
      Series& bars = chart.series.emplace_back(Series{class_name(label), Mark::bars});
      for (std::size_t bar = 0; bar < kBars; ++bar)
        bars.points.push_back({(static_cast<double>(bar) + 0.5) / kBars, 0});
      const std::vector<std::size_t> rows = labelled.rows_with(label);
      for (const std::size_t row : rows) {
        const auto bar = std::min(static_cast<std::size_t>(scores[row].value * kBars), kBars - 1);
        bars.points[bar].y += 100 / static_cast<double>(rows.size());
      }
    }
  }
  return charts;
}

std::vector<Chart> column_charts(const FigureInput& input) {
  std::vector<Chart> charts;
  for (const Json* subject : input.subjects()) {
    const std::vector<std::string> selected = selected_by(*subject);
    if (selected.empty()) continue;
    Chart& chart = charts.emplace_back(Chart{subject->get<std::string>("subject")});
    for (const std::string& column : features_of(input, *subject).columns) {
      const auto [feature, channel] = feature_and_channel(column);
      place_of(chart.x.categories, feature);
      place_of(chart.y.categories, channel);
    }
    chart.shade_title = fmt::format("{} selected; the darker, the earlier", selected.size());
    Series& squares = chart.series.emplace_back(Series{"", Mark::dots});
    for (const std::string& column : selected) {
      const auto [feature, channel] = feature_and_channel(column);
      squares.points.push_back(
          {place_of(chart.x.categories, feature), place_of(chart.y.categories, channel)});
      squares.shades.push_back(static_cast<double>(squares.points.size()));
    }
  }
  return charts;
}

std::vector<Chart> tsne_charts(const FigureInput& input) {
  std::vector<Chart> charts;
  for (const Json* subject : input.subjects()) {
    const SubjectFeatures features = features_of(input, *subject);
    SubjectContent content;
    for (const std::string& column : selected_by(*subject))
      content.selected_shares.push_back({column, 1});
    const Study study = study_of(features, input.runs.config_of(input.experiment(), *subject));
    const auto map = map_features({features.columns, features.windows, features.read_rows},
                                  study.windows.labels, content);
    if (!map) continue;
    const std::size_t columns =
        content.selected_shares.empty() ? features.columns.size() : content.selected_shares.size();
    Chart& chart = charts.emplace_back(
        Chart{fmt::format("{}, n = {}", features.subject.name, columns), {"t-SNE 1"}, {"t-SNE 2"}});
    for (const Label label : {Label::interictal, Label::preictal}) {
      Series& dots = chart.series.emplace_back(Series{class_name(label), Mark::dots});
      for (std::size_t i = 0; i < map->labels.size(); ++i) {
        if (map->labels[i] == label) dots.points.push_back({map->points(i, 0), map->points(i, 1)});
      }
    }
  }
  return charts;
}

std::vector<Chart> trace_charts(const FigureInput& input) {
  std::vector<Chart> charts;
  const std::vector<std::string> subjects = input.cells.subjects();
  for (const TraceRecipe& trace : input.figure.traces) {
    const auto name = std::ranges::find(subjects, fold_name(trace.subject), fold_name);
    if (name == subjects.end()) continue;
    const Config config =
        with_settings(with_settings(input.experiment().config, input.figure.settings),
                      {"dataset.subjects=" + Json(Json::Array{*name}).dump()});
    if (auto chart =
            trace_chart(input.runs.features(config, {*name}, *name), trace, input.figure.before)) {
      charts.push_back(std::move(*chart));
    } else {
      log_warning(
          fmt::format("{}: {} lacks seizure {} or a traced column, so that chart is left out",
                      input.figure.name, *name, trace.seizure));
    }
  }
  return charts;
}

}  // namespace prodrome
