#include "dataset/seizures/grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// The seconds in "45 s", "1,5 min", "2m15s", 2'15" or ISO 8601's "PT2M15S".
std::optional<double> parse_length(const std::string& written) {
  const std::string lower = to_lower(written);
  std::string_view text = lower;
  if (text.starts_with("pt") && text.size() > 2) text.remove_prefix(2);
  double total_s = 0;
  for (text = trim(text); !text.empty(); text = trim(text)) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789.,"), text.size());
    const std::size_t next = std::min(text.find_first_of("0123456789", end), text.size());
    std::string digits(text.substr(0, end));
    std::ranges::replace(digits, ',', '.');
    // "1,200 s" is ambiguous.
    const bool may_group = digits.size() > 4 && text[end - 4] == ',';
    const auto number = parse_number(digits);
    std::string unit(trim(text.substr(end, next - end)));
    if (unit.ends_with('.')) unit.pop_back();
    const auto unit_s = unit_named(unit == "'" ? "min" : unit == "\"" || unit == "''" ? "s" : unit);
    if (!number || !unit_s || may_group) return std::nullopt;
    total_s += *number * *unit_s;
    text.remove_prefix(next);
  }
  return total_s;
}

Cell cell_at(const Table& table, std::size_t column, const Hint& hint) {
  const std::string& text = table.cell(column);
  // A patient's initials may be NA.
  if ((hint.topic == Topic::subject || hint.topic == Topic::file) && table.is_missing(column))
    return {text};
  if (table.is_missing(column) || text == "-" || text == "–" || text == "?") return {};
  try {
    if (const auto number = table.parse(column)) return {text, number, hint.unit_s};
  } catch (const Error& error) {
    return {.text = text, .fault = std::make_shared<const Error>(error)};
  }
  return read_cell(text);
}

}  // namespace

Form Cell::form() const {
  if (number || fault) return Form::number;
  if (!written) return text.empty() ? Form::blank : Form::text;
  if (!written->has_date()) return Form::clock;
  return written->time_s ? Form::date_and_time : Form::date;
}

Cell read_cell(std::string text, Dotted dotted) {
  Cell cell{std::move(text)};
  if (cell.text.empty()) return cell;
  cell.written = parse_written_time(cell.text, dotted);
  if (!cell.written) cell.number = parse_length(cell.text);
  // "0 days 10:02:00" is no time of day.
  if (cell.form() == Form::clock && cell.text.find(" day") != std::string::npos)
    cell.number = std::exchange(cell.written, std::nullopt).value().time_s;
  if (cell.number) cell.unit_s = 1;
  return cell;
}

void Column::find_form() {
  std::array<std::size_t, 6> counts{};
  for (const Cell& cell : cells) ++counts.at(static_cast<std::size_t>(cell.form()));
  // Of two forms that are equally common, the later says more.
  form = Form::blank;
  for (std::size_t f = 1, most = 1; f < counts.size(); ++f) {
    if (counts.at(f) < most) continue;
    most = counts.at(f);
    form = static_cast<Form>(f);
  }
  // A program that writes dates and times may leave the time off at midnight.
  if (form == Form::date && counts.back() > 0) form = Form::date_and_time;
}

Grid read_grid(Table table) {
  Grid grid{.has_header = !table.header().empty(), .date_order = table.date_order()};
  for (std::size_t c = 0; c < table.width(); ++c) {
    const bool is_named = grid.has_header && !table.header()[c].empty();
    grid.columns.push_back({is_named ? table.header()[c] : fmt::format("column {}", c + 1),
                            is_named ? read_header(table.header()[c]) : Hint()});
  }
  // A small file must not make a grid of empty cells that fills the memory.
  constexpr std::size_t kMostCells = 5'000'000;
  while (table.advance()) {
    if (!grid.has_header && table.cell(0).starts_with('#')) continue;
    if ((grid.places.size() + 1) * table.width() > kMostCells) {
      table.fail(fmt::format("the table has more than {} cells", kMostCells),
                 "Remove the rows or columns that say nothing about seizures.");
    }
    grid.places.push_back(table.place());
    grid.faults.emplace_back();
    try {
      table.check_width();
    } catch (const Error& error) {
      grid.faults.back() = error;
    }
    for (std::size_t c = 0; c < table.width(); ++c)
      grid.columns[c].cells.push_back(cell_at(table, c, grid.columns[c].hint));
  }
  for (Column& column : grid.columns) column.find_form();
  return grid;
}

}  // namespace prodrome
