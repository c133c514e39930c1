#include "dataset/seizures/sheets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace {

bool is_named_for_subject(const SheetRows& sheet, const DataNames& data) {
  return std::ranges::any_of(data, [&](const SubjectNames& names) {
    return !sheet.name.empty() &&
           (means_subject(sheet.name, names.subject) || look_alike(sheet.name, names.subject) ||
            is_another(sheet.name, names.subject));
  });
}

/// Several sheets are one table if each has its own subjects, by a column or by its name. Otherwise
/// one of them may be an old version, or a list of something else.
void reconcile(std::vector<SheetRows>& sheets, const std::string& file, const DataNames& data) {
  const auto says_seizures = [](const SheetRows& sheet) {
    return to_lower(sheet.name).starts_with("seiz");
  };
  if (sheets.size() > 1 && std::ranges::count_if(sheets, says_seizures) == 1) {
    std::erase_if(sheets, std::not_fn(says_seizures));
    sheets.front().notes.push_back(fmt::format("only the sheet {} is read", quote(sheets[0].name)));
  }
  std::map<std::string, std::string> sheet_of;
  for (SheetRows& sheet : sheets) {
    const bool lends_name = sheets.size() > 1 || is_named_for_subject(sheet, data);
    for (ListedRow& row : sheet.rows) {
      if (row.subject.empty() && lends_name) row.subject = sheet.name;
      const std::string& first = sheet_of.emplace(fold_name(row.subject), sheet.name).first->second;
      if (first == sheet.name) continue;
      throw Error(
          file,
          fmt::format("the sheets {} and {} both list {}", quote(first), quote(sheet.name),
                      quote(row.subject)),
          "Put all rows on one sheet, or choose one, as in " + table_setting("sheet", first) + ".");
    }
  }
}

}  // namespace

SheetRows read_all_sheets(const std::vector<Sheet>& sheets, const std::string& file,
                          const SeizureTableOptions& options, const DataNames& data, TableUse use) {
  std::vector<SheetRows> tables;
  std::vector<SheetRows> others;
  std::optional<UsageError> lack;
  std::vector<std::string> names;
  for (const Sheet& sheet : sheets) {
    names.push_back(sheet.name);
    if (!options.sheet.empty() && !sheet.name.empty() &&
        fold_name(sheet.name) != fold_name(options.sheet))
      continue;
    try {
      SheetRows rows = read_sheet(sheet, file, options, data, use);
      (rows.objection ? others : tables).push_back(std::move(rows));
    } catch (const UsageError& error) {
      // A sheet of notes does not have the columns that the config names.
      lack = error;
      others.push_back({.name = sheet.name, .objection = error});
    }
  }
  if (others.empty() && tables.empty()) {
    throw UsageError("dataset.seizure_table.sheet",
                     fmt::format("the workbook shows no sheet {}", quote(options.sheet)),
                     suggest(options.sheet, names));
  }
  if (tables.empty() && lack) throw UsageError(*lack);
  SheetRows all;
  for (const SheetRows& other : others) {
    const bool is_empty = trim(std::ranges::find(sheets, other.name, &Sheet::name)->text).empty();
    if (tables.empty() ? !is_empty || &other == &others.back()
                       : !is_empty && is_named_for_subject(other, data))
      throw Error(other.objection.value());
    if (!is_empty)
      all.notes.push_back(
          fmt::format("the sheet {} has no onsets, and is not read", quote(other.name)));
  }
  std::erase_if(tables,
                [](const SheetRows& sheet) { return sheet.rows.empty() && sheet.notes.empty(); });
  reconcile(tables, file, data);
  for (SheetRows& sheet : tables) {
    std::ranges::move(sheet.rows, std::back_inserter(all.rows));
    for (const std::string& note : sheet.notes) {
      if (std::ranges::count(all.notes, note) == 0) all.notes.push_back(note);
    }
  }
  return all;
}

}  // namespace prodrome
