#include "dataset/seizures/kind_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "dataset/seizures/columns.hpp"
#include "dataset/seizures/words.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

std::optional<bool> yes_or_no(const Cell& cell) {
  const std::string word = fold_name(cell.text);
  if (word.empty()) return std::nullopt;
  if (cell.number == 1.0 || is_in(word, " yes y x true ja wahr oui vrai si sí ")) return true;
  if (cell.number == 0.0 || is_in(word, " no n false nein falsch non faux ")) return false;
  return std::nullopt;
}

bool has_only_flags(const Column& column) {
  return column.form != Form::blank && std::ranges::all_of(column.cells, [](const Cell& cell) {
           return cell.text.empty() || yes_or_no(cell).has_value();
         });
}

/// What the values of a column say.
struct Census {
  explicit Census(const Column& column) {
    std::set<std::string> texts;
    std::set<Words> wordings;
    for (const Cell& cell : column.cells) {
      blanks += cell.text.empty() ? 1 : 0;
      if (cell.text.empty() || !texts.insert(cell.text).second) continue;
      wordings.insert(words_of(cell.text));
      const EventKind kind = read_kind(cell.text);
      const bool is_seizure = kind.is == Kind::seizure || kind.is == Kind::end_of_seizure;
      has_seizure = has_seizure || kind.is == Kind::seizure;
      has_named = has_named || (is_seizure && kind.is_named);
      has_plain = has_plain || (is_seizure && (kind.is_named || kind.is_mark) && kind.is_plain);
      has_bare = has_bare || (kind.is_plain && kind.is_named && !kind.is_mark);
      has_only_others = has_only_others && kind.is == Kind::other;
      has_known = has_known || kind.is != Kind::unknown;
    }
    // Numbers that never repeat, and "E1", "E2", count the rows.
    const bool may_be_codes =
        texts.size() + blanks < column.cells.size() ||
        (column.form == Form::number && has_any(words_of(column.header), " label type "));
    has_several = wordings.size() > 1 || (texts.size() > 1 && may_be_codes);
  }

  std::size_t blanks = 0;
  bool has_seizure = false;
  bool has_named = false;
  /// Whether a value says "seizure" and no more, which implies that the others are something else.
  bool has_plain = false;
  /// Whether one is the very word, which is no type of seizure.
  bool has_bare = false;
  bool has_only_others = true;
  bool has_known = false;
  bool has_several = false;
};

/// Whether it says yes or no to a seizure. Under a bare "Seizure", 0 and 1 may also number them.
bool flags_seizures(const Column& column) {
  const Topic topic = column.hint.topic;
  const bool may_number = column.form == Form::number && words_of(column.header).size() == 1;
  return has_only_flags(column) &&
         (topic == Topic::event || (topic == Topic::is_seizure && !may_number));
}

/// Whether a 0 or a "no" under such a header may mean that the row is no seizure.
bool may_flag(Topic topic) { return topic == Topic::is_seizure || topic == Topic::type; }

/// Whether each of its cells says no more than "start" or "end", and some say each.
bool has_only_bounds(const Column& column) {
  std::set<bool> seen;
  for (const Cell& cell : column.cells) {
    const Bound bound = read_bound(cell.text);
    if (!bound.of.empty() || bound.is_start == bound.is_end) return false;
    seen.insert(bound.is_end);
  }
  return column.role.empty() && seen.size() == 2;
}

/// How surely the column tells kinds of event: 0 if it does not.
int rank_as_kinds(const Column& column, bool lists_events) {
  if (!column.role.empty() || (column.form != Form::text && column.form != Form::number)) return 0;
  if (flags_seizures(column)) return 3;
  const Topic topic = column.hint.topic;
  if (column.form == Form::number && topic != Topic::event) return 0;
  const Census census(column);
  if (topic == Topic::event)
    return census.has_seizure ? 5 : lists_events || census.has_known || census.has_several ? 2 : 0;
  if (lists_events) return census.has_seizure && topic != Topic::notes ? 4 : 1;
  if (topic == Topic::seizure_type) return census.has_bare ? 1 : 0;
  if (topic == Topic::notes || topic == Topic::detail)
    return census.has_plain && census.blanks == 0 ? 1 : 0;
  if (census.has_plain && 2 * census.blanks <= column.cells.size()) return 4;
  // MNE's annotations of a recording without a seizure.
  if (census.has_only_others && has_any(words_of(column.header), " description title ")) return 1;
  return census.has_named && census.blanks == 0 ? 1 : 0;
}

bool holds_types(const Column& column) {
  const Topic topic = column.hint.topic;
  return column.role.empty() && column.form == Form::text &&
         (topic == Topic::type || topic == Topic::seizure_type);
}

/// Whether a cell of a column without a role can say that its row is no seizure. "Spikes" under
/// "EEG" describes one.
bool may_object(const Column& column) {
  const Hint& hint = column.hint;
  return column.role.empty() && hint.topic != Topic::detail && !hint.is_foreign &&
         (hint.witness.empty() || hint.topic != Topic::none) &&
         (!may_flag(hint.topic) || has_only_flags(column));
}

/// The column that the listed types are looked for in: `usual` if it has one of them, or else any
/// that does.
Column* find_listed_kinds(Grid& grid, Column* usual,
                          const std::vector<std::string>& seizure_types) {
  const auto has_one = [&](const Column& column) {
    return column.role.empty() &&
           (column.form == Form::text || column.hint.topic == Topic::event ||
            column.hint.topic == Topic::type) &&
           std::ranges::any_of(column.cells, [&](const Cell& cell) {
             return read_kind(cell.text, seizure_types).is == Kind::seizure;
           });
  };
  if (grid.places.empty() || (usual != nullptr && has_one(*usual))) return usual;
  auto found = std::ranges::find_if(grid.columns, has_one);
  if (found == grid.columns.end() && usual != nullptr) return usual;
  if (found == grid.columns.end()) found = std::ranges::find_if(grid.columns, holds_types);
  if (found != grid.columns.end()) return &*found;
  throw UsageError("dataset.seizure_table.seizure_types",
                   "the seizure table has no column of types",
                   "Name it with dataset.seizure_table.event_type.");
}

}  // namespace

Column* find_kind_column(Grid& grid, bool lists_events) {
  Column* best = nullptr;
  int best_rank = 0;
  for (Column& column : grid.columns) {
    const int rank = rank_as_kinds(column, lists_events);
    if (rank > best_rank) std::tie(best, best_rank) = std::pair(&column, rank);
  }
  return best;
}

std::optional<double> count_in(const Cell& cell) {
  if (const auto flag = yes_or_no(cell)) return *flag ? 1 : 0;
  const double number = cell.number.value_or(-1);
  return number >= 0 && number == std::floor(number) ? cell.number : std::nullopt;
}

Column* find_count_column(Grid& grid, const Column* subjects) {
  Column* found = nullptr;
  for (Column& column : grid.columns) {
    const bool holds_counts = column.form == Form::number || has_only_flags(column);
    if (!column.role.empty() || !column.hint.may_count || !holds_counts ||
        is_counter(column, subjects))
      continue;
    if (found != nullptr) {
      throw Error(grid.places.front(),
                  fmt::format("the columns {} and {} could both count the seizures",
                              quote(found->header), quote(column.header)),
                  fmt::format("Pass one over, as in {}.",
                              table_setting("ignore", Json::Array{column.header})));
    }
    found = &column;
  }
  return found;
}

RowKinds::RowKinds(Grid& grid, Column* named, const std::vector<std::string>& seizure_types)
    : grid_(grid), seizure_types_(seizure_types) {
  if (const auto found = std::ranges::find_if(grid.columns, has_only_bounds);
      found != grid.columns.end()) {
    found->role = "whether an event starts or ends";
    bounds_ = &*found;
  }
  Column* kinds = named != nullptr ? named : find_kind_column(grid, false);
  if (named == nullptr && !seizure_types.empty())
    kinds = find_listed_kinds(grid, kinds, seizure_types);
  if (kinds != nullptr) {
    is_certain_ = named != nullptr || !seizure_types.empty() || rank_as_kinds(*kinds, false) > 1;
    kinds_are_flags_ = has_only_flags(*kinds);
    kinds->role = "the kind of event";
  }
  kinds_ = kinds;
  for (Column& column : grid.columns) {
    if (holds_types(column)) {
      column.role = "the type of seizure";
      types_.push_back(&column);
    } else if (may_object(column)) {
      remarks_.push_back(&column);
    }
  }
}

std::vector<std::string> RowKinds::notes() const {
  constexpr std::size_t kShown = 12;
  std::vector<std::string> notes;
  for (const Column& column : grid_.columns) {
    const bool is_open = column.hint.topic == Topic::type || column.hint.topic == Topic::event;
    if (!is_open || kinds_ != nullptr || column.form != Form::text ||
        column.role.starts_with("none"))
      continue;
    std::set<std::string> unknown;
    for (const Cell& cell : column.cells) {
      if (!cell.text.empty() && unknown.size() < kShown &&
          read_kind(cell.text).is != Kind::seizure && !read_kind(cell.text).denies)
        unknown.insert(quote(cell.text));
    }
    if (unknown.empty()) continue;
    notes.push_back(
        fmt::format("the rows whose {} is {} count as seizures; "
                    "dataset.seizure_table.seizure_types can list the kinds that are",
                    quote(column.header), join(std::vector(unknown.begin(), unknown.end()))));
  }
  return notes;
}

void RowKinds::read(std::size_t row, Event& event) const {
  const auto take = [&](const Column& column, EventKind kind) {
    event.text = column.cells[row].text;
    event.column = column.header;
    event.kind = kind;
    event.source = EventSource::event_list;
  };
  event.kind = {Kind::seizure};
  event.source = EventSource::seizure_list;
  if (kinds_ != nullptr) {
    const Cell& cell = kinds_->cells[row];
    take(*kinds_, read_kind(cell.text, seizure_types_));
    const auto flag = yes_or_no(cell);
    if (flag && seizure_types_.empty() && kinds_are_flags_)
      event.kind = {*flag ? Kind::seizure : Kind::other};
    // In what may be a description, "arousal from sleep" rules no seizure out.
    if (event.kind.is == Kind::other && !event.kind.denies && !is_certain_) event.kind = {};
  }
  if (bounds_ != nullptr && event.kind.is != Kind::other) {
    event.text = (kinds_ != nullptr ? event.text : "seizure") + " " + bounds_->cells[row].text;
    if (event.kind.is == Kind::seizure)
      event.kind = read_kind("seizure " + bounds_->cells[row].text);
    event.source = EventSource::event_list;
  }
  if (event.kind.is != Kind::seizure) return;
  for (const Column* column : types_) {
    const EventKind kind = read_kind(column->cells[row].text);
    if (kind.denies) return take(*column, kind);
  }
  for (const Column* column : remarks_) {
    const Cell& cell = column->cells[row];
    const Topic topic = column->hint.topic;
    const bool asks = topic == Topic::is_used || topic == Topic::is_left_out || may_flag(topic);
    const bool objects = asks ? yes_or_no(cell) == (topic == Topic::is_left_out)
                              : cell.form() == Form::text && read_kind(cell.text).denies;
    if (!objects) continue;
    throw Error(grid_.places[row],
                fmt::format("the column {} has {}, so the row may be no seizure",
                            quote(column->header), quote(cell.text)),
                fmt::format("Remove the row, or count it with {}. If the column tells seizures "
                            "from other events, name it as dataset.seizure_table.event_type.",
                            table_setting("ignore", Json::Array{column->header})));
  }
}

}  // namespace prodrome
