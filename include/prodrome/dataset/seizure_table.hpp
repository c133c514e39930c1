#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

/// The names that the subject's column has in users' tables.
const ColumnNames& subject_column_names();

/// Whether a user who writes `written` means `subject`. BIDS's "sub-" may stand in front.
bool means_subject(std::string_view written, std::string_view subject);

/// A user's table of seizures: `subject,onset,end` on the timeline, or `subject,file,onset,end`
/// within a file. `duration` may stand for `end`, and a table for one subject needs no `subject`.
class SeizureTable {
 public:
  struct Row {
    std::string subject;
    std::string file;
    TimeCell onset;
    TimeCell end;
    /// The file and line, for messages.
    std::string place;
  };

  explicit SeizureTable(const std::filesystem::path& path);
  /// `text` is decoded already; `name` is for messages.
  SeizureTable(std::string text, const std::string& name);

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// The distinct subjects that it names.
  [[nodiscard]] std::vector<std::string> subjects() const;
  /// Notes on rows that belong to none of `subjects`. Throws if that is all of them, if a name
  /// looks like a slip, or if the table names no subject and there are several.
  [[nodiscard]] std::vector<std::string> unmatched(const std::vector<std::string>& subjects) const;

  /// Replaces the subject's seizures by its rows. `zero_clock_s` dates the timeline of a subject
  /// without recordings. Throws for a seizure outside its file, or in a file that is not there.
  void apply(Subject& subject, std::optional<double> zero_clock_s = std::nullopt) const;
  /// Drops the rows that name a file other than this one.
  void keep_only_file(const std::string& recording);

 private:
  std::vector<Row> rows_;
};

}  // namespace prodrome
