// Features made elsewhere: features.npy or features.csv, windows.csv, seizures.csv and columns.txt.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "pipeline/store/feature_source.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/hash.hpp"

#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"
#include "prodrome/formats/npy.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

struct Values {
  Matrix matrix;
  std::vector<std::string> columns;
};

fs::path required_file(const fs::path& folder, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (fs::path path = find_in_folder(folder, name); !path.empty()) return path;
  }
  throw Error(folder.string(), "it has no " + join(names, " or "),
              "Imported features need features.npy or .csv, windows.csv and seizures.csv.");
}

Values read_csv(const fs::path& path) {
  // As features, a row number or a time would tell the classifier where each window lies.
  static const std::set<std::string> kBookkeeping = {"",      "index", "unnamed: 0", "subject",
                                                     "start", "end",   "time"};
  static const std::set<std::string> kAnswers = {"label", "class", "target"};
  Table table(path, {});
  Values values;
  std::vector<std::size_t> taken;
  for (std::size_t c = 0; c < table.width(); ++c) {
    if (!table.header().empty()) {
      const std::string& name = table.header()[c];
      if (kAnswers.contains(to_lower(name))) {
        throw Error(path.string(), fmt::format("the column {} looks like the answer", quote(name)),
                    "Remove it: labels come from the seizures.");
      }
      if (kBookkeeping.contains(to_lower(name))) continue;
      values.columns.push_back(name);
    }
    taken.push_back(c);
  }
  if (taken.empty()) throw Error(path.string(), "it has no column of features", "Add them.");
  for (std::size_t row = 0; table.next(); ++row) {
    values.matrix.reshape(row + 1, taken.size());
    for (std::size_t c = 0; c < taken.size(); ++c) {
      values.matrix(row, c) = static_cast<float>(table.number(taken[c]));
    }
  }
  return values;
}

Values read_values(const fs::path& path) {
  Values values = to_lower(path.extension().string()) == ".npy" ? Values{NpyReader(path).read_all()}
                                                                : read_csv(path);
  const std::size_t count = values.matrix.columns();
  if (const fs::path names = find_in_folder(path.parent_path(), "columns.txt"); !names.empty()) {
    const std::vector<std::string> header = std::exchange(values.columns, {});
    const std::string text = read_text_file(names);
    for (const std::string_view line : split(text, '\n')) {
      if (!trim(line).empty()) values.columns.emplace_back(trim(line));
    }
    if (values.columns.size() != count) {
      throw Error(
          names.string(),
          fmt::format("it has {} names, and the features {} columns", values.columns.size(), count),
          "Give one name on each line, or remove the file.");
    }
    for (std::size_t c = 0; c < header.size(); ++c) {
      if (header[c] == values.columns[c] || std::ranges::count(values.columns, header[c]) == 0)
        continue;
      throw Error(names.string(),
                  fmt::format("it has {} in another place than the header of {}", quote(header[c]),
                              path.filename().string()),
                  "Give both the same order, or remove the file.");
    }
  }
  for (std::size_t c = values.columns.size(); c < count; ++c) {
    values.columns.push_back(fmt::format("column_{}", c + 1));
  }
  at_place(path.string(), [&] { require_finite(values.matrix.view(), values.columns); });
  return values;
}

struct ListedWindow {
  Interval span;
  std::size_t row = 0;
};

std::map<std::string, std::vector<ListedWindow>> read_windows(const fs::path& path,
                                                              std::size_t rows) {
  const ColumnNames start_names = {"start", "start_time"};
  const ColumnNames end_names = {"end", "end_time"};
  Table table(path, {subject_column_names(), start_names, {"end", "end_time", "duration"}});
  const std::size_t subject = table.column(subject_column_names());
  const std::size_t start = table.column(start_names);
  const auto end = table.find(end_names);
  const std::size_t other = end ? *end : table.column({"duration"});
  std::map<std::string, std::vector<ListedWindow>> windows;
  SubjectSpelling spelling;
  std::size_t row = 0;
  for (; table.next(); ++row) {
    const TimeCell from = table.time(start);
    const TimeCell to = table.time(other);
    if (from.utc_offset_s || to.utc_offset_s) table.fail("the time is a date", "Give seconds.");
    const Interval span{from.seconds, to.seconds + (end ? 0 : from.seconds)};
    if (span.length_s() <= 0) table.fail("the window does not end after its start", "Correct it.");
    const auto [entry, is_new] = windows.try_emplace(spelling.of(table.text(subject)));
    if (is_new) at_place(table.place(), [&] { check_path_component(table.text(subject)); });
    entry->second.push_back({span, row});
  }
  if (row != rows || rows == 0) {
    throw Error(path.string(),
                fmt::format("it lists {} windows, and the features have {} rows", row, rows),
                "Give one line for each row, in the same order.");
  }
  return windows;
}

SubjectFeatures describe(const std::string& name, std::vector<ListedWindow> listed,
                         const std::shared_ptr<const Values>& values) {
  std::sort(listed.begin(), listed.end(), [](const ListedWindow& a, const ListedWindow& b) {
    return std::tie(a.span.end_s, a.row) < std::tie(b.span.end_s, b.row);
  });
  SubjectFeatures features{{name, name}, values->columns};
  std::vector<std::size_t> rows;
  std::vector<double> ends_s;
  std::vector<double> lengths_s;
  for (const ListedWindow& window : listed) {
    if (!rows.empty() && window.span.end_s <= ends_s.back() + kTimeTolerance) {
      throw Error(fmt::format("windows {} and {} of {} both end at {} s", rows.back() + 1,
                              window.row + 1, name, window.span.end_s),
                  "Count times on the subject's whole timeline, not in each file.");
    }
    rows.push_back(window.row);
    ends_s.push_back(window.span.end_s);
    lengths_s.push_back(window.span.length_s());
    features.windows.push_back(window.span);
  }
  std::sort(lengths_s.begin(), lengths_s.end());
  const double length_s = lengths_s[lengths_s.size() / 2];
  features.timing = {ends_s.size() > 1 ? median_spacing(ends_s) : length_s, length_s};
  features.read = [values, rows] { return gather_rows(values->matrix.view(), rows); };
  features.read_rows = [values, rows](std::span<const std::size_t> wanted) {
    std::vector<std::size_t> stored;
    for (const std::size_t window : wanted) stored.push_back(rows[window]);
    return gather_rows(values->matrix.view(), stored);
  };
  features.stored_rows = rows;
  const Matrix own = features.read();
  features.hashes = {hash_bytes(bytes_of(own.values()))};
  return features;
}

}  // namespace

CohortFeatures import_features(const fs::path& folder, const DataOptions& data,
                               const Config& config, bool needs_seizures) {
  CohortFeatures cohort{config, {.source = "imported-features"}};
  Provenance& provenance = cohort.provenance;
  const fs::path values_path = required_file(folder, {"features.npy", "features.csv"});
  const fs::path windows_path = required_file(folder, {"windows.csv"});
  DataOptions with_table = data;
  if (data.seizures.empty()) {
    with_table.seizures = needs_seizures ? required_file(folder, {"seizures.csv"})
                                         : find_in_folder(folder, "seizures.csv");
  }
  const auto values = std::make_shared<const Values>(read_values(values_path));
  const auto windows = read_windows(windows_path, values->matrix.rows());
  provenance.inputs["features"] = hash_file(values_path);
  provenance.inputs["windows"] = hash_file(windows_path);

  std::vector<std::string> available;
  available.reserve(windows.size());
  for (const auto& entry : windows) available.push_back(entry.first);
  std::sort(available.begin(), available.end(), natural_less);
  const SubjectFilter filter(data, config);
  filter.check(available, provenance);
  GivenSeizures seizures(with_table.seizures, config, available, provenance);
  for (const std::string& name : available) {
    if (!filter.wants(name)) continue;
    SubjectFeatures features =
        at_place(windows_path.string(), [&] { return describe(name, windows.at(name), values); });
    const Interval covered{features.windows.front().start_s, features.windows.back().end_s};
    if (seizures.apply(features.subject, covered)) cohort.subjects.push_back(std::move(features));
  }

  cohort.config = without_sections(config, {"signals", "windows", "features", "artifacts"});
  if (cohort.config.given != config.given) {
    provenance.warn(
        "the features are imported, so the config's signals, windows, features and "
        "artifacts are not used");
  }
  return cohort;
}

}  // namespace prodrome
