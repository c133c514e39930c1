// How users' tables name subjects.
#pragma once

#include <string_view>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// The names that the subject's column has in tables of windows and of scores.
const ColumnNames& subject_column_names();

/// Whether a user who writes `written` means `subject`. BIDS's "sub-" may stand in front.
bool means_subject(std::string_view written, std::string_view subject);

}  // namespace prodrome
