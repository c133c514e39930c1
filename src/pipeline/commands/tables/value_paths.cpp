#include "pipeline/commands/tables/value_paths.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/store/fold_file.hpp"
#include "prodrome/core/text.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {
namespace {

/// A fold's object in folds.json, with every key that it can have.
Json fold_specimen(const Config& config) {
  Json fold = fold_json(FoldResult(), {});
  fold["not_scored"] = Json();
  Json& tuned = fold["tuned"];
  for (const char* key : {"columns", "metric", "value", "settings_tried", "folds"})
    tuned[key] = Json();
  tuned["by_size"] = Json::object({{"columns", Json()}, {"values", Json()}});
  tuned["model"] = config.model.spec();
  tuned["selection"] = config.selection.spec();
  return fold;
}

/// A subject's results, with every key that this experiment can give them.
Json specimen_for(const Experiment& experiment) {
  Json subject = specimen_of<SubjectMetrics>(kInSubject);
  subject["runs"].items()[0]["fitted_alarms"].items()[0]["rule"] = experiment.config.alarms.spec();
  subject["fold"] = fold_specimen(experiment.config);
  if (experiment.timed)
    subject["timing"] = Json::object({{"score_seconds", Json()}, {"model_kilobytes", Json()}});
  subject["setting"] = experiment.config.resolved();
  for (const GridAxis& axis : experiment.grid) subject["setting"][axis.key] = Json();
  return subject;
}

/// Every path into `json`, with 0 for any item of a list.
void list_paths(const Json& json, const std::string& start, std::vector<std::string>& paths) {
  if (!start.empty()) paths.push_back(start);
  if (json.is_array() && !json.items().empty())
    list_paths(json.items().front(), start + ".0", paths);
  if (!json.is_object()) return;
  for (const auto& [key, value] : json.members())
    list_paths(value, start.empty() ? key : fmt::format("{}.{}", start, key), paths);
}

std::string with_first_items(const std::string& path) {
  std::vector<std::string> keys;
  for (const std::string_view key : split(path, '.'))
    keys.emplace_back(parse_integer(key) ? "0" : key);
  return join(keys, ".");
}

}  // namespace

Json at_path(const Json& json, std::string_view path) {
  if (const Json* whole = json.find(path)) return *whole;
  const std::size_t point = path.find('.');
  if (point == std::string_view::npos) return {};
  const Json* next = json.find(path.substr(0, point));
  if (const auto index = parse_integer(path.substr(0, point)); index && json.is_array()) {
    const std::int64_t at = *index < 0 ? std::ssize(json.items()) + *index : *index;
    if (at >= 0 && at < std::ssize(json.items())) next = &json.items()[at];
  }
  return next == nullptr ? Json() : at_path(*next, path.substr(point + 1));
}

std::vector<std::string> paths_of(const std::string& formula, const std::string& part) {
  std::vector<std::string> paths;
  for (const std::string_view term : split(formula, '/'))
    paths.push_back(fmt::format("{}{}{}", part, part.empty() ? "" : ".", term));
  if (paths.size() > 2)
    throw Error(fmt::format("{} has more than one /", quote(formula)),
                "Give one path, or a quotient of two.");
  return paths;
}

void check_values(const Panel& panel) {
  std::vector<std::string> known;
  for (const RecipeCell& cell : panel.cells) {
    list_paths(specimen_for(cell.paper), "", known);
    if (cell.twin) list_paths(specimen_for(*cell.twin), "", known);
  }
  const auto check = [&](const std::string& path) {
    if (std::ranges::count(known, path) + std::ranges::count(known, with_first_items(path)) > 0)
      return;
    // Where none is near, `suggest` lists them all, which are hundreds.
    const std::string near = suggest(path, known);
    throw Error(fmt::format("results have no value {}", quote(path)),
                near.size() < 200 ? near : "docs/scoring.md lists the results' fields.");
  };
  for (const RecipeColumn& column : panel.columns) {
    at_place("the column " + quote(column.title), [&] {
      for (const std::string& formula : column.values) {
        for (const RecipeCell& cell : panel.cells)
          std::ranges::for_each(paths_of(formula, cell.part), check);
      }
    });
  }
}

}  // namespace prodrome
