// The columns that a table of fields gives, for the terminal or for the page.
#pragma once

#include <string>
#include <vector>

#include "scoring/metrics.hpp"

namespace prodrome {

/// One line of a table of metrics. `places` says which object of results.json it is.
template <class Struct>
struct MetricRow {
  std::vector<std::string> names;
  const Struct* metrics;
  Places places = kInSubject;
};

struct MetricTable {
  std::vector<Heading> headings;
  /// The names, and then a cell for each heading. It is empty where the metric does not apply.
  std::vector<std::vector<std::string>> rows;
};

/// The interval that tables and figures give: the robust one, or the exact one where the record has
/// too few parts to show how they differ.
struct ShownInterval {
  std::optional<Bounds> bounds;
  bool is_exact = false;
};

ShownInterval shown_sensitivity_interval(const EventMetrics& metrics);
ShownInterval shown_rate_interval(const EventMetrics& metrics);

/// A number or an interval, or `undefined` for null. An interval that `is_signed` is set in
/// brackets, since a dash would be hard to tell from a minus sign.
std::string metric_text(const Json& value, int decimals, std::string_view undefined,
                        bool is_signed = false);

/// A field that a table shows.
struct MetricColumn {
  std::string_view key;
  /// Without a title, it is the field's own heading on the page.
  Heading heading;
  bool is_signed = false;
};

/// Each field that has a heading in `medium`, which is &FieldInfo::terminal or &FieldInfo::page.
template <class Struct>
std::vector<MetricColumn> columns_in(Heading FieldInfo::*medium) {
  std::vector<MetricColumn> columns;
  for (const Field<Struct>& field : fields_of(Of<Struct>())) {
    if (!(field.*medium).title.empty()) columns.push_back({field.key, field.*medium});
  }
  return columns;
}

template <class Struct>
const Field<Struct>& field_of(std::string_view key) {
  const Fields<Struct>& fields = fields_of(Of<Struct>());
  return fields.at(std::ranges::find(fields, key, &FieldInfo::key) - fields.begin());
}

template <class Struct>
MetricTable metric_table(const std::vector<MetricRow<Struct>>& rows,
                         const std::vector<MetricColumn>& columns, std::string_view undefined) {
  MetricTable table;
  for (const MetricRow<Struct>& row : rows) table.rows.push_back(row.names);
  for (const MetricColumn& column : columns) {
    const Field<Struct>& field = field_of<Struct>(column.key);
    const Heading& heading = column.heading.title.empty() ? field.page : column.heading;
    const auto shows = [&](const MetricRow<Struct>& row) {
      return (field.places & row.places) != 0 &&
             !(field.hide_if_undefined && field.write(*row.metrics).is_null());
    };
    const bool is_needed =
        rows.empty() ? !field.hide_if_undefined : std::ranges::any_of(rows, shows);
    if (!is_needed) continue;
    table.headings.push_back(heading);
    for (std::size_t r = 0; r < rows.size(); ++r) {
      table.rows[r].push_back((field.places & rows[r].places) == 0
                                  ? ""
                                  : metric_text(field.write(*rows[r].metrics), heading.decimals,
                                                undefined, column.is_signed));
    }
  }
  return table;
}

template <class Struct>
MetricTable metric_table(const std::vector<MetricRow<Struct>>& rows, Heading FieldInfo::*medium,
                         std::string_view undefined) {
  return metric_table(rows, columns_in<Struct>(medium), undefined);
}

}  // namespace prodrome
