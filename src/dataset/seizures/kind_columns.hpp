// The columns of a table that tell seizures from other events.
#pragma once

#include <string>
#include <vector>

#include "dataset/seizures/events.hpp"
#include "dataset/seizures/grid.hpp"

namespace prodrome {

/// The free column that says what kind of event each row is, or null. In a table that is known to
/// list events, any column of kinds will do. Otherwise it must not be one that describes seizures.
Column* find_kind_column(Grid& grid, bool lists_events);

/// The free column that says how many seizures each row stands for, or null. `subjects` may be
/// null.
Column* find_count_column(Grid& grid, const Column* subjects);
/// A whole number, or 1 and 0 for yes and no.
std::optional<double> count_in(const Cell& cell);

/// Reads each row's kind of event from a user's table.
class RowKinds {
 public:
  /// `named` is the column that the config names, if it names one.
  RowKinds(Grid& grid, Column* named, const std::vector<std::string>& seizure_types);

  /// Sets the event's kind, text, column and source. Throws if another column casts doubt on a
  /// seizure.
  void read(std::size_t row, Event& event) const;
  /// Names the unknown types that count as seizures because nothing else is listed.
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  const Grid& grid_;
  const std::vector<std::string>& seizure_types_;
  const Column* kinds_ = nullptr;
  /// A column that says of each row whether it is a start or an end.
  const Column* bounds_ = nullptr;
  /// Whether the column's values or header leave no doubt that it tells kinds of event.
  bool is_certain_ = true;
  bool kinds_are_flags_ = false;
  /// The columns with types of seizure, and the other columns that can speak against a row.
  std::vector<const Column*> types_;
  std::vector<const Column*> remarks_;
};

}  // namespace prodrome
