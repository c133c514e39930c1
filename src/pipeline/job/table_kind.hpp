// Telling tables of scores, of alarms and of seizures apart by their headers.
#pragma once

#include <filesystem>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// The names of the column of scores, and of the column of times in a table of alarms.
const ColumnNames& score_column_names();
const ColumnNames& alarm_time_names();

/// Whether the file's header is that of a seizure table, and could be of no scores or alarms.
bool is_diary_file(const std::filesystem::path& path);

/// Throws the error for a table that is no diary, where it can be no scores or alarms either.
[[noreturn]] void refuse_as_diary(const std::filesystem::path& path);

/// The end of a remedy for a table that was not taken for a diary.
inline constexpr const char* kIfItIsADiary =
    "If it is a seizure diary, call the column of its times `onset`, and no column `time` or "
    "`score`.";

}  // namespace prodrome
