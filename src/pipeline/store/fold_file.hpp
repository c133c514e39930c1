#pragma once

#include <filesystem>
#include <span>

#include "pipeline/store/training.hpp"

namespace prodrome {

/// Writes <subject>.windows.npy and <subject>.roles.npy into `folder`, as docs/formats.md describes
/// them. `stored_rows` has an entry for each of the subject's windows.
void write_folds(const std::filesystem::path& folder, const TestedSubject& subject,
                 std::span<const std::size_t> stored_rows, std::span<const FoldResult> folds);

/// The fold's object in folds.json. `columns` are the names of the model's columns.
Json fold_json(const FoldResult& fold, std::span<const std::string> columns);

}  // namespace prodrome
