#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "prodrome/dataset/options.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

/// The names that the subject's column has in users' tables.
const ColumnNames& subject_column_names();

/// Whether a user who writes `written` means `subject`. BIDS's "sub-" may stand in front.
bool means_subject(std::string_view written, std::string_view subject);

/// A user's table of seizures: `subject,onset,end` on the timeline, or `subject,file,onset,end`
/// within a file. `duration` may stand for `end`, and a table for one subject needs no `subject`.
/// What concerns the whole table is thrown when it is read, and a subject's bad row by `apply`.
class SeizureTable {
 public:
  /// What only the subject's recordings can settle about a row's times.
  enum class Doubt : std::uint8_t {
    none,
    /// The other reading has the month first.
    date_order,
    /// The other reading takes the numbers as a spreadsheet's days.
    serial_date,
    /// The other reading takes h:mm:ss as seconds after a midnight.
    time_of_day,
    /// It is such a time of day, without a date.
    day
  };

  struct Row {
    std::string subject;
    std::string file;
    TimeCell onset;
    TimeCell end;
    /// The file and line, for messages.
    std::string place;
    Doubt doubt = Doubt::none;
    TimeCell other_onset;
    TimeCell other_end;
    /// Why the row cannot be read.
    std::optional<Error> fault;
  };

  explicit SeizureTable(const std::filesystem::path& path, const SeizureTableOptions& options = {});
  /// `text` is decoded already; `name` is for messages.
  SeizureTable(std::string text, const std::string& name, const SeizureTableOptions& options = {});

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// The distinct subjects that it names.
  [[nodiscard]] std::vector<std::string> subjects() const;
  /// Warnings about the table, and about rows that belong to none of `subjects`, nor to the data's
  /// subjects `elsewhere`. Throws if that is all of them, if a name looks like a slip, or if the
  /// table names no subject and there are several.
  [[nodiscard]] std::vector<std::string> unmatched(
      const std::vector<std::string>& subjects,
      const std::vector<std::string>& elsewhere = {}) const;
  /// As `unmatched`, but a slip in a name becomes a bad row of the subject that it resembles, and a
  /// number that has lost its leading zeros gets them back.
  std::vector<std::string> match(const std::vector<std::string>& subjects,
                                 const std::vector<std::string>& elsewhere = {});

  /// Replaces the subject's seizures by its rows. For a subject without recordings, `zero_clock_s`
  /// dates the timeline in place of its own, and `covered` is the time that it has data for. Throws
  /// for a bad row, a seizure outside its file, or one in a file that is not there.
  void apply(Subject& subject, std::optional<double> zero_clock_s = std::nullopt,
             std::optional<Interval> covered = std::nullopt) const;
  /// Drops the rows that name a file other than this one.
  void keep_only_file(const std::string& recording);

 private:
  void read(std::vector<Sheet> sheets, const std::string& name, const SeizureTableOptions& options);

  std::vector<Row> rows_;
  std::vector<std::string> notes_;
  /// In a table that names no subject: the values of each column that was ignored.
  std::map<std::string, std::set<std::string>> ignored_;
};

}  // namespace prodrome
