// Making sure that the columns of another tool's scores which get no role do not matter.
#pragma once

#include <map>
#include <string>
#include <utility>

#include "pipeline/store/scores/score_columns.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// Parts that take turns more often than once in this many rows lie on top of each other. Those
/// that do so less often follow each other, as the first runs of two sessions do.
inline constexpr std::size_t kShortestBlock = 10;

/// Watches the unused columns in the rows of one subject.
class OtherColumns {
 public:
  /// Takes the table's present row, whose run and time are given. Throws if another column puts its
  /// score at another time.
  void add(const Table& table, const ScoreColumns& columns, int run, double time_s);
  /// Throws if a column divides a run into parts, such as files, whose times start again.
  void check_parts(const Table& table) const;

 private:
  /// The rows that share each value of one column.
  struct Parts {
    std::map<std::string, Interval> spans;
    std::string last;
    std::size_t rows = 0;
    /// How many stretches of rows with one value there are.
    std::size_t blocks = 0;
    bool are_too_many = false;
  };

  void compare_times(const Table& table, const ScoreColumns& columns, double time_s);

  /// By column and run.
  std::map<std::pair<std::size_t, int>, Parts> parts_;
  /// For each other column of times, how far it is ahead in the first row.
  std::map<std::size_t, double> leads_s_;
};

}  // namespace prodrome
