#include "report/text/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/terminal.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome::terminal {
namespace {

std::vector<std::size_t> widths_of(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c)
      widths[c] = std::max(widths[c], columns_of(printable(row[c])));
  }
  return widths;
}

/// The labels, and the columns from `first` to before `end`.
std::string lines_of(const std::vector<Row>& rows, std::size_t labels, std::size_t first,
                     std::size_t end) {
  const std::vector<std::size_t> widths = widths_of(rows);
  std::string text;
  for (const Row& row : rows) {
    std::string line;
    for (std::size_t c = 0; c < std::min(end, row.size()); ++c) {
      if (c >= labels && c < first) continue;
      const std::string cell = printable(row[c]);
      const std::string padding(widths[c] - columns_of(cell), ' ');
      line.append(c == 0 ? "" : "  ");
      line.append(c < labels ? cell + padding : padding + cell);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    if (!line.empty() || !text.empty()) text += line + '\n';
  }
  return text;
}

/// With each heading on as many lines as let it be no wider than its cells or its longest word.
std::vector<Row> with_stacked_head(const std::vector<Row>& rows) {
  std::vector<Row> stacked(rows.begin() + 1, rows.end());
  std::vector<std::size_t> widths = widths_of(stacked);
  const Row& head = rows.front();
  widths.resize(std::max(widths.size(), head.size()));
  std::vector<Row> upwards;
  for (std::size_t c = 0; c < head.size(); ++c) {
    for (const std::string_view word : split(head[c], ' '))
      widths[c] = std::max(widths[c], columns_of(word));
    const std::string text = wrapped_to(head[c], widths[c]);
    const std::vector<std::string_view> lines = split(text, '\n');
    upwards.resize(std::max(upwards.size(), lines.size() - 1), Row(head.size()));
    for (std::size_t i = 0; i + 1 < lines.size(); ++i) upwards[i][c] = lines[lines.size() - 2 - i];
  }
  stacked.insert(stacked.begin(), upwards.rbegin(), upwards.rend());
  return stacked;
}

}  // namespace

std::string wrapped(const std::string& text) {
  return wrapped_to(printable(text), std::min<std::size_t>(layout_width().value_or(80), 80));
}

std::string aligned(const std::vector<Row>& rows, std::size_t labels) {
  std::vector<std::size_t> widths = widths_of(rows);
  const auto fits = [&](std::size_t first, std::size_t end) {
    std::size_t total = 0;
    for (std::size_t c = 0; c < end; ++c) total += c < labels || c >= first ? widths[c] + 2 : 0;
    return !layout_width() || total <= *layout_width() + 2;
  };
  if (widths.size() <= labels || fits(labels, widths.size()))
    return lines_of(rows, labels, labels, widths.size());
  const std::vector<Row> stacked = with_stacked_head(rows);
  widths = widths_of(stacked);
  std::vector<std::string> parts;
  for (std::size_t first = labels, end = 0; first < widths.size(); first = end) {
    for (end = first + 1; end < widths.size() && fits(first, end + 1);) ++end;
    parts.push_back(lines_of(stacked, labels, first, end));
  }
  return join(parts, "\n");
}

std::string section(const std::string& title, const std::vector<std::string>& lines) {
  std::string text = lines.empty() ? "" : "\n" + title + "\n";
  for (const std::string& line : lines) text += "  " + printable(line) + "\n";
  return text;
}

std::string brief(const Json& value) {
  constexpr std::size_t kLongest = 200;
  const std::string text = value.is_string() ? value.as<std::string>() : value.dump();
  if (text.size() <= kLongest || value.is_string()) return printable(text);
  return value.is_array() ? fmt::format("{} items (see --json)", value.items().size())
                          : "see --json";
}

std::vector<std::string> reasons(const std::vector<Exclusion>& exclusions,
                                 const std::string& prefix) {
  std::vector<std::string> lines;
  lines.reserve(exclusions.size());
  for (const Exclusion& item : exclusions) lines.push_back(prefix + item.name + ": " + item.reason);
  return lines;
}

std::string synthetic_banner(const Caveats& caveats) {
  return caveats.synthetic
             ? "The data is synthetic: these figures say nothing about real seizures.\n\n"
             : "";
}

std::string caveats_text(const Caveats& caveats) {
  return section("Not evaluated:", reasons(caveats.not_evaluated)) +
         section("Failed:", reasons(caveats.failed)) + section("Notes:", caveats.notes);
}

}  // namespace prodrome::terminal
