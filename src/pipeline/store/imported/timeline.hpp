// Putting a subject's listed windows on one timeline.
#pragma once

#include "dataset/seizures/table.hpp"
#include "pipeline/store/imported/window_list.hpp"

namespace prodrome::imported {

struct Timeline {
  Subject subject;
  /// In the order of their ends, with each one's row of the features.
  std::vector<Interval> windows;
  std::vector<std::size_t> rows;
};

/// A subject's names for a seizure table, which may name its groups as it would name recordings.
SubjectNames names_in(const std::string& name, const std::vector<ListedWindow>& windows);

/// For windows that are labelled by their time before `seizures`, which may be null.
Timeline place_by_time(const std::string& name, const WindowList& list,
                       const SeizureTable* seizures);

/// For windows that bring their labels. They become clips, as a competition's recordings do: the
/// times only give their order, and a nominal seizure follows each group that is preictal.
Timeline place_as_clips(const std::string& name, std::vector<ListedWindow> listed);

/// Whether the windows of each group have one label.
bool groups_are_of_one_class(const WindowList& list);

}  // namespace prodrome::imported
