#include "formats/tables/span_columns.hpp"

#include <fmt/core.h>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

bool has_date(const Table& table, std::size_t column) {
  const auto written = parse_written_time(table.text(column), Dotted::time);
  return written && written->has_date();
}

}  // namespace

const SpanNames& period_names() {
  static const SpanNames names = {{"start", "start_time", "onset", "begin", "from"},
                                  {"end", "end_time", "stop", "stop_time", "offset", "to"},
                                  {"duration", "length"}};
  return names;
}

Table open_period_table(const std::filesystem::path& path, std::vector<ColumnNames> others) {
  const SpanNames& names = period_names();
  ColumnNames end_or_duration = names.end;
  end_or_duration.insert(end_or_duration.end(), names.duration.begin(), names.duration.end());
  others.insert(others.end(), {names.start, end_or_duration});
  Table table(path, others);
  if (const auto second_date = table.find({"end_date", "stop_date"})) {
    throw Error(path.string(),
                fmt::format("the column {} gives the ends a date of their own",
                            quote(table.header()[*second_date])),
                "Write each date and its time in one cell, as in 2020-01-31 14:05:00.");
  }
  return table;
}

SpanColumns::SpanColumns(const Table& table, const SpanNames& names)
    : start(table.find(names.start)),
      end(table.find(names.end)),
      duration(end ? std::nullopt : table.find(names.duration)),
      date(table.find(date_column_names())) {}

std::pair<double, double> SpanColumns::read(const Table& table, OneClock& clock,
                                            std::string_view what) const {
  const double start_s = clock.read(table, start.value());
  double end_s = 0;
  if (end) {
    end_s = clock.read(table, *end);
    // The date is the start's, and the row runs over midnight.
    if (date && clock.has_dates() && end_s <= start_s && !has_date(table, *end))
      end_s += kSecondsPerDay;
  } else {
    end_s = start_s + clock.read_length(table, duration.value());
  }
  if (end_s <= start_s)
    table.fail(fmt::format("the {} does not end after its start", what), "Correct it.");
  return {start_s, end_s};
}

}  // namespace prodrome
