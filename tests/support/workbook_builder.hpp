#pragma once

#include <string>
#include <utility>
#include <vector>

namespace prodrome::test {

/// Writes an .xlsx file from the XML inside its parts.
struct WorkbookBuilder {
  /// Each sheet's name, and what its <worksheet> holds.
  std::vector<std::pair<std::string, std::string>> sheets;
  /// What <sst> holds.
  std::string strings;
  bool counts_from_1904 = false;
  /// More XML for <workbook>, such as a <calcPr>.
  std::string settings;

  /// Each part's path and text. The cell styles are: 1 date and time, 2 date, 3 time of day, and 4
  /// a number with a unit.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> parts() const;
  [[nodiscard]] std::string bytes() const;
};

/// A <sheetData> of these rows. A cell that starts with "<" is XML, and any other is text.
std::string sheet_data(const std::vector<std::vector<std::string>>& rows);
/// The XML of a number in one of the styles.
std::string number_cell(const std::string& number, int style = 0);

}  // namespace prodrome::test
