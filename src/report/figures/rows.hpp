// A figure with a row for each subject or state, and in it a line for each run.
#pragma once

#include <span>

#include "report/figures/figure.hpp"

namespace prodrome {

class RowFigure {
 public:
  RowFigure(std::span<const RunContent> runs, std::string title, std::vector<std::string> names,
            std::size_t longest_name = 22);

  /// Draws an empty panel.
  Plot panel(double from, double width, Axis axis);

  /// The height of that run's line in that row.
  [[nodiscard]] double y_of(std::size_t row, std::size_t run) const;

  /// Where the rows are subjects: calls `draw(subject, y, style)` for each of each run.
  template <class Draw>
  void for_each(Draw draw) const {
    for (std::size_t s = 0; s < names_.size(); ++s) {
      for (std::size_t r = 0; r < runs_.size(); ++r) {
        if (const SubjectContent* subject = runs_[r].find(names_[s]))
          draw(*subject, y_of(s, r), series_style(r));
      }
    }
  }

  /// The runs, if there are several, and then `more`.
  void legend(const std::vector<LegendEntry>& more);

  FigureSheet sheet;
  double left = 0;

 private:
  [[nodiscard]] double middle(std::size_t row) const;

  std::span<const RunContent> runs_;
  std::vector<std::string> names_;
  double pitch_;
  double top_;
};

}  // namespace prodrome
