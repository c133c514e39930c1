#include "pipeline/commands/tables/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "pipeline/commands/tables/value_paths.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr const char* kTotalRow = "Total";
constexpr const char* kUndefined = "n/a";

Json value_of(const Json& results, const Column& column, const std::string& part) {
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

std::vector<double> numbers_in(const Json& list, const Column& column, const std::string& part) {
  std::vector<double> numbers;
  for (const Json& item : list.items()) {
    if (const Json value = value_of(item, column, part); value.is_number())
      numbers.push_back(value.as<double>());
  }
  return numbers;
}

std::string number_text(double value, const Column& column) {
  return column.decimals              ? fmt::format("{:.{}f}", value, *column.decimals)
         : value == std::round(value) ? format_number(value)
                                      : fmt::format("{:.3g}", value);
}

/// The population's standard deviation, as the papers give it.
std::string spread_text(const std::vector<double>& numbers, const Column& column) {
  if (!column.with_sd || numbers.size() < 2) return "";
  const auto count = static_cast<double>(numbers.size());
  const double mean = std::reduce(numbers.begin(), numbers.end()) / count;
  double squares = 0;
  for (const double number : numbers) squares += (number - mean) * (number - mean);
  return " ± " + number_text(std::sqrt(squares / count), column);
}

std::string subject_text(const Json& results, const std::string& name, const Column& column,
                         const std::string& part) {
  for (const Json& subject : results.at("subjects").items()) {
    if (subject.at("subject") != name) continue;
    const Json value = value_of(subject, column, part);
    if (value.is_number())
      return number_text(value.as<double>(), column) +
             spread_text(numbers_in(subject.at("runs"), column, part), column);
    if (value.is_array()) return join(value.as_vector<std::string>());
    if (value.is_string()) return value.as<std::string>();
  }
  return kUndefined;
}

std::string total_text(const Json& results, const Column& column, const std::string& part) {
  if (column.total == Total::none) return "";
  const std::vector<double> numbers = numbers_in(results.at("subjects"), column, part);
  if (numbers.empty()) return kUndefined;
  const double sum = std::reduce(numbers.begin(), numbers.end());
  if (column.total == Total::sum) return number_text(sum, column);
  return number_text(sum / static_cast<double>(numbers.size()), column) +
         spread_text(numbers, column);
}

/// What the results of one side of a table have in common.
struct Overview {
  std::set<std::string> subjects;
  std::set<std::string> missing;
  Flags flags;
  bool synthetic = false;
  std::string source;
  /// The fewest subjects that one of the results has.
  std::optional<std::size_t> fewest;

  void add(const Json& results) {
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

  void describe(const std::string& side, std::vector<std::string>& notes) const {
    if (!fewest) return;

    notes.push_back(
        fmt::format("Flags of {}: {}.", side, flags.empty() ? "none" : join(flags.names())));
    if (!missing.empty())
      notes.push_back(fmt::format("Not in all figures of {}: {}.", side,
                                  join(std::vector(missing.begin(), missing.end()), "; ")));
  }
};

class Layout {
 public:
  Layout(const TableRecipe& table, std::span<const Panel> panels, const ResultsOf& results_of)
      : table_(table), results_of_(results_of), rows_(table.rows) {
    for (const Panel& panel : panels) {
      for (const Cell& cell : panel.cells) {
        ours_.add(results_of(cell.paper));
        if (cell.twin) twin_.add(results_of(*cell.twin));
      }
    }
    is_papers_data_ = !ours_.synthetic && ours_.source == table.source;
    is_papers_cohort_ =
        is_papers_data_ && ours_.fewest == table.cohort.size() &&
        std::ranges::is_permutation(ours_.subjects, table.cohort, {}, fold_name, fold_name);
    if (by_subject()) {
      std::set<std::string> all = ours_.subjects;
      all.insert(twin_.subjects.begin(), twin_.subjects.end());
      rows_.assign(all.begin(), all.end());
      std::ranges::sort(rows_, natural_less);
    }
    subject_rows_ = by_subject() ? rows_.size() : 0;
    const auto has_total = [](const Panel& panel) {
      return std::ranges::count(panel.columns, Total::none, &Column::total) <
             std::ssize(panel.columns);
    };
    if (by_subject() && std::ranges::any_of(panels, has_total)) rows_.emplace_back(kTotalRow);
    text_.header = {table.row_heading};
    for (const std::string& row : rows_) text_.rows.push_back({row});
  }

  void add(const Panel& panel, const Column& column) {
    const std::string title = title_of(panel, column);
    std::vector<std::string> published(rows_.size());
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const auto row = table_.published.find(fold_name(rows_[r]));
      const bool applies = r < subject_rows_ ? is_papers_data_ : is_papers_cohort_;
      if (applies && row != table_.published.end() && row->second.contains(fold_name(title)))
        published[r] = row->second.at(fold_name(title));
    }
    if (std::ranges::count(published, "") < std::ssize(published)) {
      has_published_ = true;
      add_column(title + " (published)", [&](std::size_t r) { return published[r]; });
    }
    const auto figures = [&](bool of_twin) {
      return [&, of_twin](std::size_t r) -> std::string {
        const Cell& cell = panel.cells[by_subject() ? 0 : r];
        if (of_twin && !cell.twin) return "";
        const Json& results = results_of_(of_twin ? *cell.twin : cell.paper);
        return r < subject_rows_ ? subject_text(results, rows_[r], column, cell.part)
                                 : total_text(results, column, cell.part);
      };
    };
    if (column.side != Side::twin) add_column(title + " (ours)", figures(false));
    if (column.side != Side::paper && twin_.fewest)
      add_column(title + " (prospective)", figures(true));
  }

  TextTable finish() {
    text_.caption = table_.caption;
    std::vector<std::string>& notes = text_.notes;
    if (ours_.synthetic)
      notes.emplace_back(
          "The data is synthetic: these figures reproduce nothing, and say nothing about real "
          "seizures.");
    notes.push_back((has_published_ ? "Published figures are from " : "Laid out after ") +
                    table_.citation + ".");
    if (!table_.published.empty() && !(has_published_ && is_papers_cohort_)) {
      notes.emplace_back(
          has_published_
              ? "Published totals are left out, as the subjects are not the paper's whole cohort."
              : "Published figures are left out, as the data is not the paper's, or not all of "
                "it.");
    }
    if (!by_subject())
      notes.push_back(fmt::format("Means over {}.",
                                  join(std::vector(ours_.subjects.begin(), ours_.subjects.end()))));
    notes.insert(notes.end(), table_.notes.begin(), table_.notes.end());
    ours_.describe("ours", notes);
    twin_.describe("the prospective twin", notes);
    if (table_.transposed) transpose();
    return text_;
  }

 private:
  [[nodiscard]] bool by_subject() const { return table_.rows.empty(); }

  void add_column(const std::string& title, const std::function<std::string(std::size_t)>& cell) {
    text_.header.push_back(title);
    for (std::size_t r = 0; r < rows_.size(); ++r) text_.rows[r].push_back(cell(r));
  }

  void transpose() {
    std::vector<std::vector<std::string>> turned;
    for (std::size_t c = 0; c < text_.header.size(); ++c) {
      std::vector<std::string>& line = turned.emplace_back(std::vector{text_.header[c]});
      for (const auto& row : text_.rows) line.push_back(row[c]);
    }
    text_.header = turned.front();
    text_.rows.assign(turned.begin() + 1, turned.end());
  }

  const TableRecipe& table_;
  const ResultsOf& results_of_;
  std::vector<std::string> rows_;
  /// How many of the rows, from the first, are of one subject.
  std::size_t subject_rows_ = 0;
  Overview ours_;
  Overview twin_;
  bool is_papers_data_ = false;
  bool is_papers_cohort_ = false;
  bool has_published_ = false;
  TextTable text_;
};

}  // namespace

TextTable lay_out(const TableRecipe& table, std::span<const Panel> panels,
                  const ResultsOf& results_of) {
  Layout layout(table, panels, results_of);
  for (const Panel& panel : panels) {
    for (const Column& column : panel.columns) layout.add(panel, column);
  }
  return layout.finish();
}

}  // namespace prodrome
