#include "prodrome/report/table.hpp"

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

using Escape = std::string (*)(const std::string&);

std::string in_csv(const std::string& text) {
  return parse_number(text) ? text : csv_field(one_line(text));
}

std::string line_of(std::vector<std::string> cells, Escape escape, std::string_view separator) {
  std::transform(cells.begin(), cells.end(), cells.begin(), escape);
  return join(cells, separator);
}

}  // namespace

std::string to_csv(const TextTable& table) {
  std::vector<std::string> notes = table.notes;
  if (!table.caption.empty())
    notes.insert(notes.begin(), table.caption + (table.caption.ends_with('.') ? "" : "."));
  std::string text = line_of(table.header, in_csv, ",") + (notes.empty() ? "\n" : ",notes\n");
  for (const auto& row : table.rows) {
    text += line_of(row, in_csv, ",");
    if (!notes.empty()) text += "," + (&row == table.rows.data() ? in_csv(join(notes, " ")) : "");
    text += "\n";
  }
  return text;
}

std::string to_markdown(const TextTable& table) {
  std::string text = table.caption.empty() ? "" : "**" + escape_markdown(table.caption) + "**\n\n";
  text += "| " + line_of(table.header, escape_markdown, " | ") + " |\n|---|";
  for (std::size_t c = 1; c < table.header.size(); ++c) text += "--:|";
  text += '\n';
  for (const auto& row : table.rows) text += "| " + line_of(row, escape_markdown, " | ") + " |\n";
  if (!table.notes.empty()) text += '\n';
  for (const std::string& note : table.notes) text += "- " + escape_markdown(note) + "\n";
  return text;
}

}  // namespace prodrome
