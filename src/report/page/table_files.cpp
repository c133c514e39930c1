#include "report/page/table_files.hpp"

#include <algorithm>

#include "prodrome/report/table.hpp"

namespace prodrome {

std::vector<ReportFile> table_files(const PageTable& table, const std::string& name,
                                    const std::vector<RunContent>& runs) {
  TextTable whole{table.rows.front(), {table.rows.begin() + 1, table.rows.end()}, table.caption};
  whole.notes = caveats_of(runs);
  // A dash would make a program read the whole column as text.
  TextTable plain = whole;
  for (std::vector<std::string>& row : plain.rows) {
    std::ranges::replace(std::span(row).subspan(table.text_columns), std::string(kUndefined),
                         std::string());
  }

  whole.notes.push_back(table.note);
  TextTable narrow = whole;
  if (!table.brief_head.empty()) {
    narrow.header = table.brief_head;
    narrow.notes.push_back(table.abbreviations);
  }
  const std::string stem = "tables/" + name;
  return {{stem + ".csv", to_csv(plain)},
          {stem + ".md", to_markdown(whole)},
          {stem + ".tex", to_latex(narrow)}};
}

}  // namespace prodrome
