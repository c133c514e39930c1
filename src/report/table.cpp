#include "prodrome/report/table.hpp"

#include <algorithm>
#include <map>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace {

using Escape = std::string (*)(const std::string&);

std::string one_line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }, ' ');
  return text;
}

std::string in_csv(const std::string& text) {
  return parse_number(text) ? text : csv_field(one_line(text));
}

/// Commas and semicolons would start a new cell, which could be a formula.
std::string csv_comment(const std::string& text) {
  std::string line = "# ";
  for (const char c : one_line(text)) {
    if (c != ',' && c != ';' && c != '"') line += c;
  }
  return line + "\n";
}

std::string in_markdown(const std::string& text) {
  std::string escaped;
  for (const char c : one_line(text)) {
    if (std::string_view("\\`*_[]<>|&~$#").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string in_latex(const std::string& text) {
  static const std::map<char, const char*> kCommands = {
      {'\\', "\\textbackslash{}"},
      {'^', "\\textasciicircum{}"},
      {'~', "\\textasciitilde{}"},
      {'<', "\\textless{}"},
      {'>', "\\textgreater{}"},
      {'|', "\\textbar{}"},
      // After the end of a row, these two would be read as part of that command.
      {'[', "{[}"},
      {'*', "{*}"}};
  std::string escaped;
  for (const char c : one_line(text)) {
    if (std::string_view("#$%&_{}").find(c) != std::string_view::npos) escaped += '\\';
    if (kCommands.contains(c)) {
      escaped += kCommands.at(c);
    } else {
      escaped += c;
    }
  }
  return escaped;
}

std::string line_of(std::vector<std::string> cells, Escape escape, std::string_view separator) {
  std::transform(cells.begin(), cells.end(), cells.begin(), escape);
  return join(cells, separator);
}

}  // namespace

std::string to_csv(const TextTable& table) {
  std::string text = line_of(table.header, in_csv, ",") + "\n";
  for (const auto& row : table.rows) text += line_of(row, in_csv, ",") + "\n";
  if (!table.caption.empty()) text += csv_comment(table.caption);
  for (const std::string& note : table.notes) text += csv_comment(note);
  return text;
}

std::string to_markdown(const TextTable& table) {
  std::string text = table.caption.empty() ? "" : "**" + in_markdown(table.caption) + "**\n\n";
  text += "| " + line_of(table.header, in_markdown, " | ") + " |\n|---|";
  for (std::size_t c = 1; c < table.header.size(); ++c) text += "--:|";
  text += '\n';
  for (const auto& row : table.rows) text += "| " + line_of(row, in_markdown, " | ") + " |\n";
  if (!table.notes.empty()) text += '\n';
  for (const std::string& note : table.notes) text += "- " + in_markdown(note) + "\n";
  return text;
}

std::string to_latex(const TextTable& table) {
  std::string text = "\\begin{table}\n\\centering\n";
  if (!table.caption.empty()) text += "\\caption{" + in_latex(table.caption) + "}\n";
  text +=
      "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n\\begin{tabular}{"
      "l" +
      std::string(std::max<std::size_t>(table.header.size(), 1) - 1, 'r') + "}\n\\toprule\n" +
      line_of(table.header, in_latex, " & ") + " \\\\\n\\midrule\n";
  for (const auto& row : table.rows) text += line_of(row, in_latex, " & ") + " \\\\\n";
  text += "\\bottomrule\n\\end{tabular}}\n";
  for (const std::string& note : table.notes)
    text += "\\par{\\footnotesize " + in_latex(note) + "}\n";
  return text + "\\end{table}\n";
}

}  // namespace prodrome
