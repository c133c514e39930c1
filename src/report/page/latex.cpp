// Tables as LaTeX. One tabular serves both the report's floats and the pages of a paper's tables.

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "report/markup.hpp"
#include "report/page/print_widths.hpp"

namespace prodrome {
using namespace in_print;
namespace {

constexpr std::size_t kLinesOnPage = 75;

bool is_text_column(const GroupedTable& table, std::size_t c) {
  return c < GroupedTable::kLabels || std::ranges::any_of(table.rows, [&](const Lines& row) {
           return width_of(row[c]) > kWidestCell / 2;
         });
}

Lines escaped(Lines cells) {
  std::ranges::transform(cells, cells.begin(), escape_latex);
  return cells;
}

/// The cells must be LaTeX already.
std::string latex_row(const Lines& cells) { return join(cells, " & ") + " \\\\\n"; }

struct Head {
  /// An l or an r for each column.
  std::string sides;
  std::string rows;
};

std::string tabular(const Head& head, const std::string& body) {
  return fmt::format(
      "\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}",
      head.sides, head.rows, body);
}

std::string stacked(const std::string& text, double width, char side) {
  const Lines lines = escaped(wrapped(text, width));
  if (lines.size() == 1) return lines[0];
  return fmt::format(R"(\begin{{tabular}}[b]{{@{{}}{}@{{}}}}{}\end{{tabular}})", side,
                     join(lines, R"( \\ )"));
}

Head latex_head(const GroupedTable& part) {
  const std::vector<double> widths = column_widths(part);
  std::string sides;
  Lines headings;
  for (std::size_t c = 0; c < widths.size(); ++c) {
    sides += is_text_column(part, c) ? 'l' : 'r';
    headings.push_back(stacked(part.header[c], widths[c], sides.back()));
  }
  Lines groups;
  std::string rules;
  for (const auto& [heading, first, count] : part.spans()) {
    const double width = width_of(std::span(widths).subspan(first, count)) - kColumnGap;
    groups.push_back(
        fmt::format(R"(\multicolumn{{{}}}{{c}}{{{}}})", count, stacked(heading, width, 'c')));
    if (!heading.empty())
      rules += fmt::format(R"(\cmidrule(lr){{{}-{}}})", first + 1, first + count);
  }
  return {sides, (groups.empty() ? "" : latex_row(groups) + rules + "\n") + latex_row(headings)};
}

/// Each name's rows, a line at a time.
std::vector<Lines> latex_blocks(const GroupedTable& part) {
  std::vector<Lines> blocks;
  for (const Lines& row : part.rows) {
    if (blocks.empty() || !row[0].empty()) blocks.emplace_back();
    std::vector<Lines> lines;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const Lines cell = wrapped(row[c], kWidestCell);
      if (cell.size() > lines.size()) lines.resize(cell.size(), Lines(row.size()));
      for (std::size_t i = 0; i < cell.size(); ++i) lines[i][c] = escape_latex(cell[i]);
    }
    for (const Lines& line : lines) blocks.back().push_back(latex_row(line));
  }
  return blocks;
}

/// The body of each page. Only a block that is longer than a page is cut.
Lines latex_pages(const GroupedTable& part) {
  Lines pages(1);
  std::size_t used = 0;
  for (const Lines& block : latex_blocks(part)) {
    const bool moves = block.size() <= kLinesOnPage && used + block.size() > kLinesOnPage;
    if (used > 0 && !moves && block.size() > 1) pages.back() += "\\addlinespace[1pt]\n";
    for (const std::string& line : block) {
      if (used == kLinesOnPage || (moves && &line == block.data())) {
        pages.emplace_back();
        used = 0;
      }
      pages.back() += line;
      ++used;
    }
  }
  return pages;
}

}  // namespace

std::string to_latex(const TextTable& table) {
  Head head{std::string(table.header.size(), 'r'), latex_row(escaped(table.header))};
  head.sides.replace(0, 1, "l");
  std::string body;
  for (const Lines& row : table.rows) body += latex_row(escaped(row));
  std::string text = "\\begin{table}\n\\centering\n";
  if (!table.caption.empty()) text += "\\caption{" + escape_latex(table.caption) + "}\n";
  text += "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n" +
          tabular(head, body) + "}\n";
  for (const std::string& note : table.notes)
    text += "\\par{\\footnotesize " + escape_latex(note) + "}\n";
  return text + "\\end{table}\n";
}

std::string to_latex_parts(const GroupedTable& table) {
  std::string text =
      "\\begingroup\n\\fontsize{8}{8.6}\\selectfont\n\\setlength{\\tabcolsep}{4pt}\n";
  bool is_first = true;
  for (const GroupedTable& part : table.parts()) {
    for (const std::string& body : latex_pages(part)) {
      text += fmt::format(
          "\\par\\bigskip\\noindent\\begin{{minipage}}{{\\linewidth}}\n\\textbf{{{}}}{}"
          "\\par\\smallskip\n"
          "{}\n\\end{{minipage}}\n",
          escape_latex(table.caption), std::exchange(is_first, false) ? "" : " (continued)",
          tabular(latex_head(part), body));
    }
  }
  text += "\\par\\medskip\\raggedright\n";
  for (const std::string& note : table.notes)
    text += "\\noindent " + escape_latex(note) + "\\par\n";
  return text + "\\endgroup\n";
}

std::string latex_document(const std::string& title, const std::vector<std::string>& files) {
  std::string text = fmt::format(
      "\\documentclass[a4paper]{{article}}\n\\usepackage[hmargin=2cm,vmargin=1.4cm,footskip=6mm]{{"
      "geometry}}\n"
      "\\usepackage{{booktabs}}\n\\begin{{document}}\n\\noindent\\textbf{{{}}}\n",
      escape_latex(title));
  for (const std::string& file : files) text += fmt::format("\\input{{\"{}\"}}\n", file);
  return text + "\\end{document}\n";
}

}  // namespace prodrome
