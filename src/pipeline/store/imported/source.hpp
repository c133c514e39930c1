// The features and the list of windows that one folder holds.
#pragma once

#include <memory>

#include "pipeline/store/imported/values.hpp"
#include "prodrome/core/json.hpp"

namespace prodrome::imported {

struct Source {
  WindowList list;
  std::shared_ptr<const Values> values;
};

/// Rows belong to `subject` where the list names none.
Source read_folder(const std::filesystem::path& folder, const std::string& subject);

/// The `column`, its `position` from 0 and what it `holds`, for each column of the folder's
/// features that is no feature.
Json columns_left_out(const std::filesystem::path& folder);

}  // namespace prodrome::imported
