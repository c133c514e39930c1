// Telling whether a column of context holds numbers or states, and which states.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "pipeline/store/context/table.hpp"

namespace prodrome {

/// Gathers the values of one column from all the tables that have it. One word among them makes
/// every value a state, as in the sleep stages W, 1, 2, 3 and R.
class ColumnValues {
 public:
  explicit ColumnValues(std::string name) : name_(std::move(name)) {}

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Takes a cell of the table's present row that is not missing. Throws if the column then has too
  /// many states. The cell is not final until `settle` has seen it.
  ContextCell add(const Table& table, std::size_t column);
  /// Ends the gathering. Adds a warning for each word that may be a slip.
  ContextHeading finish(std::vector<std::string>& warnings);
  /// Gives a cell its position among the finished states, if the column has any.
  void settle(ContextCell& cell) const;

 private:
  std::string name_;
  /// The spelling of each word, and its position here by its folded form.
  std::vector<std::string> words_;
  std::map<std::string, std::size_t> by_folded_;
  /// The distinct numbers, until they are too many to be states.
  std::set<double> numbers_;
  /// Where the first word stands, and what it is.
  std::string first_place_;
  std::string first_word_;
  std::vector<double> state_of_word_;
  std::map<double, double> state_of_number_;
};

}  // namespace prodrome
