#include "pipeline/commands/tables/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pipeline/commands/tables/value_paths.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "report/explanations.hpp"

namespace prodrome {
namespace {

constexpr const char* kTotalRow = "Total";
constexpr const char* kUndefined = "n/a";

Json value_of(const Json& results, const RecipeColumn& column, const std::string& part) {
  Json largest;
  for (const std::string& formula : column.values) {
    const std::vector<std::string> paths = paths_of(formula, part);
    Json value = at_path(results, paths[0]);
    if (!value.is_number()) return value;
    const Json divisor = paths.size() > 1 ? at_path(results, paths[1]) : Json(1);
    if (!divisor.is_number()) return {};
    value = column.scale * value.as<double>() / divisor.as<double>();
    if (value.is_null() || largest.is_null() || value.as<double>() > largest.as<double>())
      largest = value;
  }
  return largest;
}

std::vector<double> numbers_in(const Json& list, const RecipeColumn& column,
                               const std::string& part) {
  std::vector<double> numbers;
  for (const Json& item : list.items()) {
    if (const Json value = value_of(item, column, part); value.is_number())
      numbers.push_back(value.as<double>());
  }
  return numbers;
}

std::string number_text(double value, const RecipeColumn& column) {
  return column.decimals              ? fmt::format("{:.{}f}", value, *column.decimals)
         : value == std::round(value) ? format_number(value)
                                      : fmt::format("{:.3g}", value);
}

/// The population's standard deviation, as the papers give it, or the half width of the mean's 95 %
/// interval by the normal distribution.
std::string spread_text(const std::vector<double>& numbers, const RecipeColumn& column,
                        bool as_interval) {
  if (!(column.with_sd || as_interval) || numbers.size() < 2) return "";
  const auto count = static_cast<double>(numbers.size());
  const double mean = std::reduce(numbers.begin(), numbers.end()) / count;
  double squares = 0;
  for (const double number : numbers) squares += (number - mean) * (number - mean);
  const double deviation = std::sqrt(squares / count);
  return " ± " + number_text(as_interval ? 1.96 * deviation / std::sqrt(count) : deviation, column);
}

std::string subject_text(const Json& results, const std::string& name, const RecipeColumn& column,
                         const std::string& part) {
  for (const Json& subject : results.at("subjects").items()) {
    if (subject.at("subject") != name) continue;
    const Json value = value_of(subject, column, part);
    if (value.is_number())
      return number_text(value.as<double>(), column) +
             spread_text(numbers_in(subject.at("runs"), column, part), column, false);
    if (value.is_array()) return join(value.as_vector<std::string>());
    if (value.is_string()) return value.as<std::string>();
  }
  return kUndefined;
}

std::string total_text(const Json& results, const RecipeColumn& column, const std::string& part) {
  if (column.total == Total::none) return "";
  const std::vector<double> numbers = numbers_in(results.at("subjects"), column, part);
  if (numbers.empty()) return kUndefined;
  const double sum = std::reduce(numbers.begin(), numbers.end());
  if (column.total == Total::sum) return number_text(sum, column);
  return number_text(sum / static_cast<double>(numbers.size()), column) +
         spread_text(numbers, column, column.with_interval);
}

std::vector<std::string> in_natural_order(const std::set<std::string>& names) {
  std::vector<std::string> ordered(names.begin(), names.end());
  std::ranges::sort(ordered, natural_less);
  return ordered;
}

}  // namespace

std::string name_of(Source source) {
  return std::array{"published", "ours", "prospective"}[static_cast<std::size_t>(source)];
}

void Cells::Overview::add(const Json& results) {
  const Json::Array& listed = results.at("subjects").items();
  for (const Json& subject : listed) subjects.insert(subject.get<std::string>("subject"));
  for (const char* key : {"not_evaluated", "failed"}) {
    for (const Exclusion& one : exclusions_from_json(results.at(key)))
      missing.insert(fmt::format("{} ({})", one.name, one.reason));
  }
  flags.add(Flags::from_names(results.get_vector<std::string>("flags")));
  synthetic = synthetic || results.get<bool>("synthetic");
  source = results.get<std::string>("source");
  fewest = std::min(fewest.value_or(listed.size()), listed.size());
}

void Cells::Overview::describe(const std::string& side, std::vector<std::string>& notes) const {
  if (!fewest) return;
  notes.push_back(
      fmt::format("Flags of {}: {}.", side, flags.empty() ? "none" : flags_in_words(flags)));
  if (!missing.empty())
    notes.push_back(fmt::format("Not in all figures of {}: {}.", side,
                                join(std::vector(missing.begin(), missing.end()), "; ")));
}

Cells::Cells(const TableRecipe& table, Runs& runs) : table_(table), runs_(runs), rows_(table.rows) {
  bool has_total = false;
  for (const Panel& panel : table.panels) {
    for (const RecipeCell& cell : panel.cells) {
      ours_.add(runs.results(cell.paper));
      if (cell.twin) twin_.add(runs.results(*cell.twin));
    }
    for (const RecipeColumn& column : panel.columns)
      has_total = has_total || column.total != Total::none;
  }
  is_papers_data_ = !ours_.synthetic && ours_.source == table.source;
  is_papers_cohort_ =
      is_papers_data_ && ours_.fewest == table.cohort.size() &&
      std::ranges::is_permutation(ours_.subjects, table.cohort, {}, fold_name, fold_name);
  if (!by_subject()) return;
  std::set<std::string> all = ours_.subjects;
  all.insert(twin_.subjects.begin(), twin_.subjects.end());
  rows_ = in_natural_order(all);
  subject_rows_ = rows_.size();
  if (has_total) rows_.emplace_back(kTotalRow);
}

std::vector<std::string> Cells::subjects() const { return in_natural_order(ours_.subjects); }

std::string Cells::published(std::size_t row, const std::string& title) const {
  const auto found = table_.published.find(fold_name(rows_[row]));
  const bool applies = row < subject_rows_ ? is_papers_data_ : is_papers_cohort_;
  if (!applies || found == table_.published.end()) return "";
  const auto cell = found->second.find(fold_name(title));
  return cell == found->second.end() ? "" : cell->second;
}

bool Cells::has(const Panel& panel, const RecipeColumn& column, Source source) const {
  if (source == Source::ours) return column.side != Side::twin;
  if (source == Source::prospective) return column.side != Side::paper && twin_.fewest;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (!published(row, title_of(panel, column)).empty()) return true;
  }
  return false;
}

std::string Cells::text(std::size_t row, const Panel& panel, const RecipeColumn& column,
                        Source source, const std::string& subject) const {
  if (source == Source::published)
    return subject.empty() ? published(row, title_of(panel, column)) : "";
  const RecipeCell& cell = panel.cells[by_subject() ? 0 : row];
  if (!has(panel, column, source) || (source == Source::prospective && !cell.twin)) return "";
  const Json& results = runs_.results(source == Source::ours ? cell.paper : *cell.twin);
  if (row < subject_rows_) return subject_text(results, rows_[row], column, cell.part);
  return subject.empty() ? total_text(results, column, cell.part)
                         : subject_text(results, subject, column, cell.part);
}

/// A note for each false-alarm rate that twins were fitted to, and then exceeded.
std::vector<std::string> Cells::missed_targets() const {
  std::map<double, std::map<std::string, double>> highest;
  for (const Panel& panel : table_.panels) {
    for (const RecipeCell& cell : panel.cells) {
      const auto target =
          cell.twin ? cell.twin->config.alarms->target_false_alarms_per_hour : std::nullopt;
      if (!target) continue;
      for (const Json& subject : runs_.results(*cell.twin).at("subjects").items()) {
        const double rate = subject.get_optional<double>("false_alarms_per_hour").value_or(0);
        if (rate <= *target) continue;
        double& known = highest[*target][subject.get<std::string>("subject")];
        known = std::max(known, rate);
      }
    }
  }
  const bool has_several = table_.panels.size() > 1 || table_.rows.size() > 1;
  std::vector<std::string> notes;
  for (const auto& [target, rates] : highest) {
    std::vector<std::string> items;
    for (const auto& [subject, rate] : rates)
      items.push_back(fmt::format("{} {:.3g}", subject, rate));
    notes.push_back(fmt::format(
        "The twin's threshold was fitted to {} false alarms per hour on its training time, and "
        "missed that on the test time of {} of {} subjects{}: {}.",
        target, rates.size(), twin_.subjects.size(), has_several ? ", with up to" : "",
        join(items)));
  }
  return notes;
}

std::vector<std::string> Cells::notes() const {
  bool has_published = false;
  for (const Panel& panel : table_.panels) {
    for (const RecipeColumn& column : panel.columns)
      has_published = has_published || has(panel, column, Source::published);
  }
  std::vector<std::string> notes;
  if (ours_.synthetic)
    notes.emplace_back(
        "The data is synthetic: these figures reproduce nothing, and say nothing about real "
        "seizures.");
  notes.push_back((has_published ? "Published figures are from " : "Laid out after ") +
                  table_.citation + ".");
  if (!table_.published.empty() && !(has_published && is_papers_cohort_)) {
    notes.emplace_back(
        has_published
            ? "Published totals are left out, as the subjects are not the paper's whole cohort."
            : "Published figures are left out, as the data is not the paper's, or not all of it.");
  }
  if (!by_subject()) notes.push_back(fmt::format("Means over {}.", join(subjects())));
  notes.insert(notes.end(), table_.notes.begin(), table_.notes.end());
  ours_.describe("ours", notes);
  twin_.describe("the prospective twin", notes);
  for (std::string& note : missed_targets()) notes.push_back(std::move(note));
  return notes;
}

std::string Cells::caveats(bool with_twin) const {
  std::vector<std::string> parts;
  if (ours_.synthetic) parts.emplace_back("The data is synthetic.");
  if (!ours_.flags.empty())
    parts.push_back(fmt::format("Flags of ours: {}.", flags_in_words(ours_.flags)));
  if (with_twin && !twin_.flags.empty())
    parts.push_back(fmt::format("Flags of the prospective twin: {}.", flags_in_words(twin_.flags)));
  return join(parts, " ");
}

}  // namespace prodrome
