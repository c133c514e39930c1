#include "dataset/seizures/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "dataset/placement.hpp"
#include "dataset/seizures/checks.hpp"
#include "dataset/seizures/other_columns.hpp"
#include "dataset/seizures/readings.hpp"
#include "dataset/seizures/sheets.hpp"
#include "dataset/seizures/subject_match.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

bool marks_seizure(const ListedRow& row) {
  return row.event.kind.is == Kind::seizure ||
         (row.event.kind.is == Kind::end_of_seizure && row.event.kind.is_named);
}

/// With one subject in the data, a column that tells several people apart must not be passed over.
void check_for_people(const std::vector<ListedRow>& rows, const std::string& subject) {
  std::map<const ColumnFacts*, std::set<std::string>> values;
  for (const ListedRow& row : rows) {
    for (const Stated& cell : row.others) {
      if (!cell.column->is_counter) values[cell.column.get()].insert(cell.text);
    }
  }
  for (const Stated& cell : rows.front().others) {
    const std::set<std::string>& own = values[cell.column.get()];
    const std::string name = plain_column_name(cell.column->header);
    const bool has_its_number =
        cell.column->hint.topic != Topic::detail &&
        std::ranges::any_of(own, [&](const auto& text) { return look_alike(text, subject); });
    if (own.size() < 2 || !(has_its_number || name == "id" || name == "name" || name == "mrn"))
      continue;
    throw Error(
        rows.front().event.place,
        fmt::format("the column {} seems to name several subjects", quote(cell.column->header)),
        fmt::format("If it does, set {}. If not, set {}.",
                    table_setting("subject", cell.column->header),
                    table_setting("ignore", Json::Array{cell.column->header})));
  }
}

/// The subject that a folder in the file's path, or the start of its name, is named after. That may
/// be one of the same series that the data lacks.
std::string owner_in_path(const std::string& file, const DataNames& data) {
  std::string path = file;
  std::ranges::replace(path, '\\', '/');
  std::string other;
  for (const std::string_view whole : split(path, '/')) {
    for (const std::size_t end : {whole.size(), whole.find('_'), whole.find_first_of("_- ")}) {
      const std::string start(whole.substr(0, end));
      for (const SubjectNames& names : data) {
        if (means_subject(start, names.subject) || look_alike(start, names.subject))
          return names.subject;
        if (is_another(start, names.subject)) other = start;
      }
    }
  }
  return other;
}

/// Rows without a subject are those of the subject that has their recording.
void find_owners_by_file(std::vector<ListedRow>& rows, const DataNames& data) {
  std::map<std::string, std::set<std::string>> owners;
  for (const SubjectNames& names : data) {
    for (const std::string& recording : names.recordings)
      owners[file_key(recording)].insert(names.subject);
  }
  std::map<std::string, std::string> by_path;
  for (ListedRow& row : rows) {
    if (!row.subject.empty()) continue;
    if (!row.file.empty()) {
      const std::set<std::string>& found = owners[file_key(row.file)];
      const auto [entry, is_new] = by_path.try_emplace(row.file);
      // "P02/a.edf" is not the a.edf of P01.
      if (is_new && (found.size() != 1 || row.file.find_first_of("/\\") != std::string::npos))
        entry->second = owner_in_path(row.file, data);
      row.subject = entry->second.empty() && found.size() == 1 ? *found.begin() : entry->second;
    }
    if (!row.subject.empty() || data.size() < 2) continue;
    std::vector<std::string> headers;
    headers.reserve(row.others.size());
    for (const Stated& cell : row.others) headers.push_back(quote(cell.column->header));
    throw Error(
        row.event.place,
        "the data has several subjects, and the row names none" +
            (row.file.empty()
                 ? ""
                 : fmt::format(", nor is {} the recording of just one", quote(row.file))),
        fmt::format("Add a subject column{}.",
                    headers.empty()
                        ? ""
                        : fmt::format(", or name one of {} as dataset.seizure_table.subject",
                                      join(headers))));
  }
}

}  // namespace

SeizureTable::SeizureTable(const std::filesystem::path& path, DatasetOptions options,
                           const DataNames& data)
    : SeizureTable(read_sheets(path), path.string(), std::move(options), data) {}

SeizureTable::SeizureTable(const std::vector<Sheet>& sheets, const std::string& name,
                           DatasetOptions options, const DataNames& data)
    : options_(std::move(options)) {
  SheetRows all = read_all_sheets(sheets, name, options_.seizure_table, data);
  rows_ = std::move(all.rows);
  for (const std::string& note : all.notes) notes_.push_back("in the seizure table, " + note);
}

std::vector<std::string> SeizureTable::subjects() const {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const ListedRow& row : rows_) {
    if (!row.subject.empty() && seen.insert(fold_name(row.subject)).second)
      names.push_back(row.subject);
  }
  std::sort(names.begin(), names.end(), natural_less);
  return names;
}

std::vector<std::string> SeizureTable::match(const DataNames& data,
                                             const std::vector<std::string>& elsewhere) {
  std::vector<std::string> known;
  known.reserve(data.size());
  for (const SubjectNames& names : data) known.push_back(names.subject);
  if (known.size() == 1 && !rows_.empty() && rows_.front().subject.empty())
    check_for_people(rows_, known.front());
  find_owners_by_file(rows_, data);

  const std::vector<std::string> named = subjects();
  std::vector<std::string> absent;
  for (const std::string& name : named) {
    if (means_any(name, known) || means_any(name, elsewhere)) continue;
    const std::optional<Resemblance> near = find_resemblance(name, known);
    if (!near) {
      absent.push_back(name);
      continue;
    }
    for (ListedRow& row : rows_) {
      if (!means_subject(row.subject, name)) continue;
      if (!near->is_meant) row.fault = near->slip(row.event.place, name);
      row.subject = near->subject;
    }
  }
  std::vector<std::string> notes = notes_;
  if (absent.empty()) return notes;
  if (absent.size() == named.size()) {
    throw Error(rows_.front().event.place,
                fmt::format("the data has no subject {}, nor any other that the table names",
                            quote(rows_.front().subject)),
                suggest(rows_.front().subject, known));
  }
  notes.push_back("the seizure table's rows for subjects that the data lacks are unused: " +
                  join(absent));
  return notes;
}

void SeizureTable::apply(Subject& subject, std::optional<Interval> covered) const {
  std::set<std::string> left_out;
  for (const Exclusion& exclusion : subject.excluded) left_out.insert(file_key(exclusion.name));
  std::vector<const ListedRow*> own;
  std::vector<const ListedRow*> marks;
  for (const ListedRow& row : rows_) {
    if (!row.subject.empty() && !means_subject(row.subject, subject.name)) continue;
    if (!row.file.empty() && left_out.contains(file_key(row.file))) {
      subject.notes.push_back(fmt::format("a seizure in {} is left out with that file", row.file));
      continue;
    }
    own.push_back(&row);
    if (marks_seizure(row)) marks.push_back(&row);
  }
  const DataClock clock(subject, covered, options_.time_zone);
  const ChosenReading chosen =
      choose_reading(marks.empty() ? own : marks, clock, options_.seizure_table);

  std::vector<Event> events;
  std::vector<PlacedRow> seizures;
  for (const ListedRow* row : own) {
    Event& event = events.emplace_back(row->event);
    if (event.kind.is == Kind::other) continue;
    try {
      const Placed placed = place_row(*row, chosen.reading, clock);
      const Recording* file =
          placed.file != nullptr ? placed.file : clock.recording_at(placed.span.start_s);
      event.span = placed.span;
      if (file != nullptr) event.recording = file->name;
      if (event.kind.is == Kind::seizure) seizures.push_back({row, placed});
    } catch (const Error&) {
      // A note need not have a place, but what has a length may be a seizure.
      if (event.kind.is != Kind::unknown || !row->ends.empty() || row->duration) throw;
    }
  }
  const auto is_end = [](const Event& event) { return event.kind.is == Kind::end_of_seizure; };
  check_other_columns(seizures, std::ranges::any_of(events, is_end), clock);
  check_against_data(seizures, clock, subject);
  subject.seizures.clear();
  take_events(std::move(events), subject, use_ == TableUse::with_data);
  settle_seizures(subject);
  if (own.empty()) return;
  subject.tables.push_back(*own.front()->reading);
  subject.tables.back().times = chosen.words;
  const std::string note = "the seizure table's times are read as " + chosen.words;
  if (chosen.is_surprise) {
    subject.warn(note + ", which fits the data");
  } else if (chosen.reading.date_order != options_.seizure_table.date_order) {
    subject.notes.push_back(note + ", as only that fits the data");
  }
}

void SeizureTable::keep_only_file(const std::string& recording) {
  std::erase_if(rows_, [&](const ListedRow& row) {
    return !row.file.empty() && file_key(row.file) != file_key(recording);
  });
}

SeizureTable SeizureTable::within(const std::string& recording) const {
  SeizureTable part(options_);
  for (const ListedRow& row : rows_) {
    if (row.file.empty() || file_key(row.file) != file_key(recording)) continue;
    part.rows_.push_back(row);
    part.rows_.back().file.clear();
  }
  return part;
}

}  // namespace prodrome
