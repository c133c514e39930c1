// Files that hold EEG, or look as if they did, in a form that Prodrome does not read.
#pragma once

#include <filesystem>
#include <optional>

#include "prodrome/core/error.hpp"

namespace prodrome {

inline constexpr const char* kDetectionClipsRemedy =
    "Its one-second clips hold no time before a seizure to predict from. Compute features from "
    "them "
    "and import those, or give the data of a prediction challenge.";
inline constexpr const char* kEventsOnlyRemedy =
    "Give --data the files with the signal. To use the events, list the seizures in a table and "
    "give "
    "that with --seizures; `prodrome inspect` prints an EDF file's annotations.";

struct UnreadFormat {
  std::string cause;
  std::string remedy;
};

/// The format and a way to convert it, if the file's name shows such a format.
std::optional<UnreadFormat> unread_format_of(const std::filesystem::path& file);
/// The same as an error of that file.
std::optional<Error> unread_format(const std::filesystem::path& file);

}  // namespace prodrome
