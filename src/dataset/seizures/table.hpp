#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "dataset/seizures/rows.hpp"
#include "prodrome/dataset/options.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {

/// A user's table of seizures, as docs/seizure-tables.md describes it. What concerns the whole
/// table is thrown when it is read or matched, and what concerns a subject's rows by `apply`.
class SeizureTable {
 public:
  /// The names in `data` show which columns name subjects and recordings.
  SeizureTable(const std::filesystem::path& path, DatasetOptions options, const DataNames& data);
  /// `name` is for messages.
  SeizureTable(const std::vector<Sheet>& sheets, const std::string& name, DatasetOptions options,
               const DataNames& data);

  /// Rows that have been read already.
  SeizureTable(std::vector<ListedRow> rows, DatasetOptions options, TableUse use)
      : options_(std::move(options)), rows_(std::move(rows)), use_(use) {}

  [[nodiscard]] const std::vector<ListedRow>& rows() const { return rows_; }
  /// The distinct subjects that it names.
  [[nodiscard]] std::vector<std::string> subjects() const;

  /// Gives each row its subject in the data, and returns warnings about the table. Rows of the
  /// subjects `elsewhere` are no cause for one. A slip in a name becomes a bad row of the subject
  /// that it resembles. Throws if no row is of the data, or if it is unclear whose a row is.
  std::vector<std::string> match(const DataNames& data,
                                 const std::vector<std::string>& elsewhere = {});

  /// Replaces the subject's seizures by its rows. `covered` is the time that a subject without
  /// recordings has data for.
  void apply(Subject& subject, std::optional<Interval> covered = std::nullopt) const;

  /// Drops the rows that name a file other than this one.
  void keep_only_file(const std::string& recording);
  /// The rows that name this file, as rows that name none.
  [[nodiscard]] SeizureTable within(const std::string& recording) const;

 private:
  explicit SeizureTable(DatasetOptions options) : options_(std::move(options)) {}

  DatasetOptions options_;
  std::vector<ListedRow> rows_;
  std::vector<std::string> notes_;
  TableUse use_ = TableUse::with_data;
};

}  // namespace prodrome
