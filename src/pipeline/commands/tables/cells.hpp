// The text of each of a table's cells, and the notes that go with them.
#pragma once

#include <set>

#include "pipeline/commands/tables/runs.hpp"

namespace prodrome {

enum class Source : std::uint8_t { published, ours, prospective };
inline constexpr std::array kSources = {Source::published, Source::ours, Source::prospective};
std::string name_of(Source source);

class Cells {
 public:
  /// Runs the table's experiments. Both arguments must outlive it.
  Cells(const TableRecipe& table, Runs& runs);

  [[nodiscard]] const TableRecipe& table() const { return table_; }
  /// The recipe's, or the subjects and their total.
  [[nodiscard]] const std::vector<std::string>& rows() const { return rows_; }
  /// Those with results of ours.
  [[nodiscard]] std::vector<std::string> subjects() const;
  /// Whether the column has that source at all.
  [[nodiscard]] bool has(const Panel& panel, const RecipeColumn& column, Source source) const;
  /// With a `subject`, its own metric in place of the mean. It may be empty.
  [[nodiscard]] std::string text(std::size_t row, const Panel& panel, const RecipeColumn& column,
                                 Source source, const std::string& subject = {}) const;
  [[nodiscard]] std::vector<std::string> notes() const;
  /// What must go with a metric that is copied out of the page. It may be empty.
  [[nodiscard]] std::string caveats(bool with_twin) const;

 private:
  /// What the results of one side have in common.
  struct Overview {
    std::set<std::string> subjects;
    std::set<std::string> missing;
    Flags flags;
    bool synthetic = false;
    std::string source;
    /// The fewest subjects that one of the results has.
    std::optional<std::size_t> fewest;

    void add(const Json& results);
    void describe(const std::string& side, std::vector<std::string>& notes) const;
  };

  [[nodiscard]] bool by_subject() const { return table_.rows.empty(); }
  [[nodiscard]] std::string published(std::size_t row, const std::string& title) const;
  [[nodiscard]] std::vector<std::string> missed_targets() const;

  const TableRecipe& table_;
  Runs& runs_;
  std::vector<std::string> rows_;
  /// How many of the rows, from the first, are of one subject.
  std::size_t subject_rows_ = 0;
  Overview ours_;
  Overview twin_;
  bool is_papers_data_ = false;
  bool is_papers_cohort_ = false;
};

}  // namespace prodrome
